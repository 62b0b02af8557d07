<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.telestion</groupId>
    <artifactId>telestion-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>telestion-launcher</artifactId>
  <description>The telestion command.</description>

  <dependencies>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-descriptors</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-services</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-config</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.telestion</groupId>
      <artifactId>telestion-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
