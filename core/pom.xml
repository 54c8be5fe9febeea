<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polydex</groupId>
    <artifactId>polydex-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>polydex-core</artifactId>
  <name>Polydex core</name>
  <description>Tables, indexes, constraints and queries: the one dependency that a user adds.</description>

  <properties>
    <module.name>dev.polydex</module.name>
    <tests.tinyBuffer.skip>${skipTests}</tests.tinyBuffer.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.polydex</groupId>
      <artifactId>polydex-serialization</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.polydex</groupId>
      <artifactId>polydex-storage</artifactId>
    </dependency>
    <!-- Only to compile one annotation on Handle, which Jackson 2 and 3 both read. Users do not get it. -->
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-annotations</artifactId>
      <version>2.22</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava-testlib</artifactId>
      <version>33.5.0-jre</version>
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
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- Once more with a buffer so small that every operation meets moves and spills. -->
          <execution>
            <id>tiny-buffer</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>
                <include>**/ModelTest.java</include>
                <include>**/IsolationAnomalyTest.java</include>
                <include>**/ExplicitTransactionTest.java</include>
                <include>**/ChangingWhileIteratingTest.java</include>
                <include>**/ThreadsTest.java</include>
              </includes>
              <reportNameSuffix>tiny-buffer</reportNameSuffix>
              <systemPropertyVariables>
                <dev.polydex.bufferBytes>60000</dev.polydex.bufferBytes>
              </systemPropertyVariables>
              <skipTests>${tests.tinyBuffer.skip}</skipTests>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Tests that are chosen by name run once. -->
    <profile>
      <id>chosen-tests</id>
      <activation>
        <property>
          <name>test</name>
        </property>
      </activation>
      <properties>
        <tests.tinyBuffer.skip>true</tests.tinyBuffer.skip>
      </properties>
    </profile>
  </profiles>
</project>
