<?xml version="1.0" encoding="UTF-8"?>
<!-- Names the jars of Spark 4.2, against which the job jars must link. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>io.twofold</groupId>
  <artifactId>spark-4.2-jars</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
      <version>4.2.1</version>
    </dependency>
  </dependencies>
</project>
