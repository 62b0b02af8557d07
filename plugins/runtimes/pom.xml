<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.telestion</groupId>
    <artifactId>telestion-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>telestion-runtime-parent</artifactId>
  <packaging>pom</packaging>
  <description>Gathers an optional runtime's jars in target/runtimes/NAME, for the installation.</description>

  <modules>
    <module>java</module>
    <module>javascript</module>
    <module>maven</module>
    <module>cluster</module>
    <module>config</module>
  </modules>

  <properties>
    <runtime.folder>${project.build.directory}/runtimes/${runtime.name}</runtime.folder>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-deploy</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <configuration>
            <outputDirectory>${runtime.folder}</outputDirectory>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <executions>
            <execution>
              <id>runtime</id>
              <phase>package</phase>
              <goals>
                <goal>copy-dependencies</goal>
              </goals>
              <configuration>
                <includeScope>runtime</includeScope>
                <!-- The launcher's jar has these. -->
                <excludeGroupIds>io.netty,com.fasterxml.jackson,org.slf4j</excludeGroupIds>
                <excludeArtifactIds>vertx-core</excludeArtifactIds>
                <outputDirectory>${runtime.folder}</outputDirectory>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>license-maven-plugin</artifactId>
          <configuration>
            <outputDirectory>${runtime.folder}</outputDirectory>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
