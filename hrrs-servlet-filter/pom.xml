<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hrrs</groupId>
    <artifactId>hrrs-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
  </parent>

  <artifactId>hrrs-servlet-filter</artifactId>
  <description>A servlet filter that records traffic, and the endpoint that controls it.</description>

  <properties>
    <module.name>dev.hrrs.servlet</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-recorder</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-serializer-base64</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>jakarta.servlet</groupId>
      <artifactId>jakarta.servlet-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.tomcat.embed</groupId>
      <artifactId>tomcat-embed-core</artifactId>
      <version>${tomcat.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty.ee11</groupId>
      <artifactId>jetty-ee11-servlet</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty.http2</groupId>
      <artifactId>jetty-http2-server</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.undertow</groupId>
      <artifactId>undertow-servlet</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-rules</artifactId>
    </dependency>
  </dependencies>
</project>
