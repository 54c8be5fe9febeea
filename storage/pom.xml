<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.polydex</groupId>
    <artifactId>polydex-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>polydex-storage</artifactId>
  <name>Polydex storage</name>
  <description>Transactions over sorted byte trees, on LMDB.</description>

  <properties>
    <module.name>dev.polydex.storage</module.name>
    <!-- It has no public API, so its Javadoc is that of its internals. -->
    <javadoc.excluded>none</javadoc.excluded>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.lmdbjava</groupId>
      <artifactId>lmdbjava</artifactId>
      <version>0.9.3</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Mutation testing: mvn -Pquick,mutation -pl storage test-compile pitest:mutationCoverage -->
    <profile>
      <id>mutation</id>
      <properties>
        <mutation.classes>*.storage.log.*,*.storage.buffer.*,*.storage.page.*,*.snapshot.Checkpoint,*.write.Checkpointer</mutation.classes>
        <!-- Where the tests make their stores. A mutant that is stopped leaves its store behind. -->
        <mutation.folder>${project.build.directory}</mutation.folder>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <configuration>
              <targetClasses>${mutation.classes}</targetClasses>
              <targetTests>dev.polydex.*Test</targetTests>
              <!-- A mutant that survives runs every test that reaches it, so only quick tests take part. -->
              <excludedGroups>slow</excludedGroups>
              <parseSurefireConfig>false</parseSurefireConfig>
              <classpathDependencyExcludes>net.jqwik:jqwik-engine</classpathDependencyExcludes>
              <threads>1</threads>
              <!-- Enough for a new JVM to load LMDB. With less, a survivor could pass for an endless loop. -->
              <timeoutConstant>2500</timeoutConstant>
              <jvmArgs>
                <!-- One test holds a file of over 64 MiB on the heap. -->
                <arg>-Xmx1g</arg>
                <arg>-XX:+UseSerialGC</arg>
                <arg>-XX:TieredStopAtLevel=1</arg>
                <arg>-XX:-CreateCoredumpOnCrash</arg>
                <arg>-XX:ErrorFile=${mutation.folder}/hs_err_%p.log</arg>
                <arg>-Djava.io.tmpdir=${mutation.folder}</arg>
              </jvmArgs>
              <outputFormats>HTML,CSV</outputFormats>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
