<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.dunlin</groupId>
    <artifactId>dunlin-parent</artifactId>
    <version>1.0.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>dunlin-core</artifactId>
  <description>The embeddable engine</description>

  <properties>
    <tests.compiler>-XX:+TieredCompilation</tests.compiler>
    <tests.forks>2</tests.forks>
    <javadoc.options>--no-fonts --add-modules=jdk.incubator.vector</javadoc.options>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.dunlin</groupId>
      <artifactId>dunlin-model</artifactId>
    </dependency>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
    <dependency>
      <groupId>net.openhft</groupId>
      <artifactId>chronicle-bytes</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-analysis-common</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-analysis-icu</artifactId>
    </dependency>
    <dependency>
      <groupId>at.yawk.lz4</groupId>
      <artifactId>lz4-java</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <arg>--add-modules=jdk.incubator.vector</arg>
          </compilerArgs>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Unless one test is asked for, the kernel tests run again as other processors would run them. -->
    <profile>
      <id>vector-widths</id>
      <activation>
        <property>
          <name>!test</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>vectors-512</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <includes>**/*KernelTest.java</includes>
                  <forkCount>1</forkCount>
                  <reportNameSuffix>vectors-512</reportNameSuffix>
                  <argLine>${tests.jvm} --add-modules=jdk.incubator.vector -Ddunlin.vector.bits=512</argLine>
                </configuration>
              </execution>
              <execution>
                <id>vectors-256</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <includes>**/*KernelTest.java</includes>
                  <forkCount>1</forkCount>
                  <reportNameSuffix>vectors-256</reportNameSuffix>
                  <argLine>${tests.jvm} --add-modules=jdk.incubator.vector -Ddunlin.vector.bits=256</argLine>
                </configuration>
              </execution>
              <execution>
                <id>vectors-128</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <includes>**/*KernelTest.java</includes>
                  <forkCount>1</forkCount>
                  <reportNameSuffix>vectors-128</reportNameSuffix>
                  <argLine>${tests.jvm} --add-modules=jdk.incubator.vector -Ddunlin.vector.bits=128</argLine>
                </configuration>
              </execution>
              <execution>
                <id>no-vectors</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <includes>**/*KernelTest.java</includes>
                  <forkCount>1</forkCount>
                  <reportNameSuffix>no-vectors</reportNameSuffix>
                  <argLine>${tests.jvm}</argLine>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
