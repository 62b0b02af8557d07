<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.telestion</groupId>
  <artifactId>vertx5-jars</artifactId>
  <version>1</version>
  <description>Vert.x 5 for the tests and benchmarks. The build itself cannot name it beside Vert.x 4.</description>

  <properties>
    <artifact>vertx-core</artifact>
    <vertx>5.2.3</vertx>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>${artifact}</artifactId>
      <version>${vertx}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
      </plugin>
    </plugins>
  </build>
</project>
