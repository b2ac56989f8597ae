<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.twofold</groupId>
    <artifactId>twofold</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>twofold-cli</artifactId>
  <description>The twofold command</description>

  <properties>
    <!-- Its tests often wait for a peer, so two JVMs keep two cores busy. -->
    <forkCount>2</forkCount>
    <twofold.home>${project.build.directory}/twofold</twofold.home>
    <twofold.archive>${project.build.directory}/twofold-${project.version}.tar.gz</twofold.archive>
    <twofold.skipArchive>false</twofold.skipArchive>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
    </dependency>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-broker</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-datasets</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-party-job</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-dealer-job</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- These two only order the build: the archive takes their jars. -->
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-spark</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
      <type>pom</type>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.twofold</groupId>
      <artifactId>twofold-spark-3.5</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
      <type>pom</type>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>io.trino.tpch</groupId>
      <artifactId>tpch</artifactId>
      <version>1.2</version>
      <exclusions>
        <!-- Spark has it. -->
        <exclusion>
          <groupId>com.google.guava</groupId>
          <artifactId>guava</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.8.0</version>
        <executions>
          <execution>
            <id>home</id>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>src/main/assembly/home.xml</descriptor>
              </descriptors>
              <finalName>twofold</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.2.0</version>
        <executions>
          <!-- A jar of an earlier version must not stay on the class path. -->
          <execution>
            <id>clear-home</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete file="${project.build.directory}/built"/>
                <delete dir="${twofold.home}"/>
              </target>
            </configuration>
          </execution>
          <!-- bin/twofold builds again when a source is newer than this file. -->
          <execution>
            <id>mark-built</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <chmod dir="${twofold.home}/bin" includes="*" perm="755"/>
                <!-- It only shortens start-up, so the build goes on without it. -->
                <exec executable="${twofold.home}/bin/archive-classes" failifexecutionfails="false"/>
                <touch file="${project.build.directory}/built"/>
              </target>
            </configuration>
          </execution>
          <execution>
            <id>archive</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <skip>${twofold.skipArchive}</skip>
              <target>
                <tar destfile="${twofold.archive}" compression="gzip" longfile="posix">
                  <tarfileset dir="${twofold.home}" prefix="twofold-${project.version}" excludes="bin/*,conf/classes.jsa"/>
                  <tarfileset dir="${twofold.home}" prefix="twofold-${project.version}" includes="bin/*" filemode="755"/>
                </tar>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- The *IT tests start bin/twofold, and so come after the package phase. -->
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.6.0</version>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
        <configuration>
          <argLine>-Xmx2g -XX:+UseParallelGC ${twofold.testJit} ${spark.jvm.options}</argLine>
          <environmentVariables>
            <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
          </environmentVariables>
          <systemPropertyVariables>
            <twofold.referenceData>${twofold.referenceData}</twofold.referenceData>
            <twofold.checkout>${project.basedir}/..</twofold.checkout>
            <twofold.archive>${twofold.archive}</twofold.archive>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- What the long tests of real sites need: an S3 connector, and an older Kafka client. -->
    <profile>
      <id>long</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <phase>pre-integration-test</phase>
                <goals>
                  <goal>copy</goal>
                </goals>
                <configuration>
                  <artifactItems>
                    <!-- The client that the Kafka connector of Spark 3.5 brings. -->
                    <artifactItem>
                      <groupId>org.apache.kafka</groupId>
                      <artifactId>kafka-clients</artifactId>
                      <version>3.4.1</version>
                      <outputDirectory>${project.build.directory}</outputDirectory>
                      <destFileName>older-kafka-clients.jar</destFileName>
                    </artifactItem>
                  </artifactItems>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <configuration>
              <!-- Not a dependency, so that the AWS SDK stays out of the installation. -->
              <additionalClasspathDependencies>
                <additionalClasspathDependency>
                  <groupId>org.apache.hadoop</groupId>
                  <artifactId>hadoop-aws</artifactId>
                  <version>3.5.0</version>
                </additionalClasspathDependency>
              </additionalClasspathDependencies>
              <systemPropertyVariables>
                <twofold.olderKafkaClient>${project.build.directory}/older-kafka-clients.jar</twofold.olderKafkaClient>
              </systemPropertyVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
