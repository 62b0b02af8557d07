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

  <artifactId>telestion-services</artifactId>
  <description>The bundled services.</description>

  <dependencies>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-api</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.19.1</version>
    </dependency>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
