<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hrrs</groupId>
    <artifactId>hrrs-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
  </parent>

  <artifactId>hrrs-serializer-base64</artifactId>
  <description>The Base64 line format, and record files.</description>

  <properties>
    <module.name>dev.hrrs.records</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-streams</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-api</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
      <!-- For .zst files. It has native code, which the filter must not bring into an application. -->
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
