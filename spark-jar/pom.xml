<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.twofold</groupId>
    <artifactId>twofold</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>twofold-spark</artifactId>
  <description>The one jar that a job or a notebook adds: the extension and the whole Java API</description>

  <properties>
    <job.mainClass/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-spark-ext</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-datasets</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <configuration>
          <artifactSet>
            <!-- Only the command line reads spreadsheets. -->
            <includes>
              <include>io.twofold:*</include>
              <include>org.apache.kafka:*</include>
              <include>info.picocli:*</include>
            </includes>
          </artifactSet>
          <filters combine.children="append">
            <filter>
              <artifact>io.twofold:*</artifact>
              <excludes>
                <exclude>**/XlsxFile*</exclude>
              </excludes>
            </filter>
          </filters>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
