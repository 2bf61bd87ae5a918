<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.dunlin</groupId>
    <artifactId>dunlin-parent</artifactId>
    <version>1.0.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>dunlin-client</artifactId>
  <description>The thin Java client</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <!-- No opened packages: the tests show that the client needs no JVM flag. -->
    <tests.jvm>-Xmx512m -XX:+UseSerialGC ${tests.compiler}</tests.jvm>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.dunlin</groupId>
      <artifactId>dunlin-protocol</artifactId>
    </dependency>
  </dependencies>
</project>
