<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.polydex</groupId>
  <artifactId>polydex-parent</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>

  <name>Polydex</name>
  <description>A persistent, off-heap, transactional collection with many indexes.</description>

  <!-- What the demo needs. Every other profile below adds the remaining modules. -->
  <modules>
    <module>bom</module>
    <module>serialization</module>
    <module>storage</module>
    <module>core</module>
    <module>cli</module>
    <module>examples</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-21T00:00:00Z</project.build.outputTimestamp>

    <module.name>dev.polydex.unpublished</module.name>
    <javadoc.excluded>dev.polydex.internal:dev.polydex.internal.*</javadoc.excluded>
    <!-- When the jars of sources and Javadoc are made. -->
    <attach.phase>package</attach.phase>

    <jmh.version>1.37</jmh.version>
    <slf4j.version>2.0.17</slf4j.version>
    <spring-boot.version>4.2.0</spring-boot.version>

    <errorprone>-Xplugin:ErrorProne -XepDisableWarningsInGeneratedCode -XepExcludedPaths:.*/generated-(test-)?sources/.*</errorprone>
    <lint.main>${errorprone} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=dev.polydex -XepOpt:NullAway:JSpecifyMode=true</lint.main>
    <lint.test>${errorprone} -Xep:NullAway:OFF</lint.test>

    <!-- The "long" profile sets these: tests tagged "long" run, and bounded tests take their full form. -->
    <tests.excluded>long</tests.excluded>
    <tests.full>false</tests.full>
    <!-- Many tests wait for the disk or for a child JVM, so two classes run at a time. -->
    <tests.forks>2</tests.forks>
    <!-- Short tests end before optimized code pays for its compilation. The long forms and CI's second run have it. -->
    <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.polydex</groupId>
        <artifactId>polydex-serialization</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.polydex</groupId>
        <artifactId>polydex-storage</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.polydex</groupId>
        <artifactId>polydex-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.slf4j</groupId>
        <artifactId>slf4j-nop</artifactId>
        <version>${slf4j.version}</version>
      </dependency>
      <dependency>
        <groupId>com.tngtech.archunit</groupId>
        <artifactId>archunit</artifactId>
        <version>1.5.1</version>
      </dependency>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.4</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.0</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <version>1.9.3</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
          <configuration>
            <archive>
              <manifestEntries>
                <Automatic-Module-Name>${module.name}</Automatic-Module-Name>
              </manifestEntries>
            </archive>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-source-plugin</artifactId>
          <version>3.4.0</version>
          <executions>
            <execution>
              <id>sources</id>
              <phase>${attach.phase}</phase>
              <goals>
                <goal>jar-no-fork</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <version>3.12.0</version>
          <configuration>
            <!-- LMDB-Java's native jar cannot be on the module path. -->
            <legacyMode>true</legacyMode>
            <!-- The compiler has run doclint already. -->
            <doclint>none</doclint>
            <detectOfflineLinks>false</detectOfflineLinks>
            <excludePackageNames>${javadoc.excluded}</excludePackageNames>
            <notimestamp>true</notimestamp>
            <quiet>true</quiet>
          </configuration>
          <executions>
            <execution>
              <id>javadoc</id>
              <phase>${attach.phase}</phase>
              <goals>
                <goal>jar</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <!-- A module that names this plugin has its public API checked against its api.txt. -->
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>build-helper-maven-plugin</artifactId>
          <version>3.6.2</version>
          <executions>
            <execution>
              <goals>
                <goal>add-test-source</goal>
              </goals>
              <configuration>
                <sources>
                  <source>${maven.multiModuleProjectDirectory}/api-test</source>
                </sources>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <plugin>
          <artifactId>maven-site-plugin</artifactId>
          <version>3.21.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.2</version>
        </plugin>
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>exec-maven-plugin</artifactId>
          <version>3.6.4</version>
        </plugin>
      </plugins>
    </pluginManagement>

    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <requireJavaVersion>
                  <version>[17,)</version>
                </requireJavaVersion>
                <requirePluginVersions/>
                <bannedDependencies>
                  <message>chronicle-analytics reports usage to a third party. Exclude it.</message>
                  <excludes>
                    <exclude>net.openhft:chronicle-analytics</exclude>
                  </excludes>
                </bannedDependencies>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>

      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
        <configuration>
          <showWarnings>true</showWarnings>
          <compilerArgs>
            <arg>-Werror</arg>
            <arg>-XDcompilePolicy=simple</arg>
            <arg>--should-stop=ifError=FLOW</arg>
          </compilerArgs>
          <annotationProcessorPaths>
            <path>
              <groupId>com.google.errorprone</groupId>
              <artifactId>error_prone_core</artifactId>
              <!-- The last release that runs on JDK 17. -->
              <version>2.42.0</version>
            </path>
            <path>
              <groupId>com.uber.nullaway</groupId>
              <artifactId>nullaway</artifactId>
              <!-- Later releases refuse JSpecify mode on the javac of JDK 17. -->
              <version>0.12.10</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>-Xlint:all</arg>
                <arg>-Xdoclint:all/protected</arg>
                <arg>-Xdoclint/package:dev.polydex,dev.polydex.serialization</arg>
                <arg>${lint.main}</arg>
              </compilerArgs>
            </configuration>
          </execution>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>${lint.test}</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>

      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <forkCount>${tests.forks}</forkCount>
          <excludedGroups>${tests.excluded}</excludedGroups>
          <systemPropertyVariables>
            <polydex.tests.full>${tests.full}</polydex.tests.full>
            <polydex.tests.package>${module.name}</polydex.tests.package>
          </systemPropertyVariables>
          <properties>
            <configurationParameters>
              jqwik.database =
              jqwik.reporting.onlyfailures = true
              jqwik.seeds.whenfixed = ALLOW
            </configurationParameters>
          </properties>
        </configuration>
      </plugin>

      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.5.0</version>
        <configuration>
          <java>
            <includes>
              <include>src/*/java/**/*.java</include>
              <include>api-test/**/*.java</include>
            </includes>
            <googleJavaFormat>
              <!-- The last release that runs on JDK 17. -->
              <version>1.28.0</version>
            </googleJavaFormat>
          </java>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Naming another profile of this file turns this one off, so each repeats the modules that it wants. -->
    <profile>
      <id>all</id>
      <activation>
        <activeByDefault>true</activeByDefault>
      </activation>
      <modules>
        <module>bench</module>
        <module>integrations/kafka</module>
        <module>integrations/kotlin</module>
        <module>integrations/micrometer</module>
        <module>integrations/spring-boot</module>
        <module>integrations/spring-boot-example</module>
      </modules>
    </profile>
    <!-- For the edit-and-test loop: no linter, no formatter check. -->
    <profile>
      <id>quick</id>
      <modules>
        <module>bench</module>
        <module>integrations/kafka</module>
        <module>integrations/kotlin</module>
        <module>integrations/micrometer</module>
        <module>integrations/spring-boot</module>
        <module>integrations/spring-boot-example</module>
      </modules>
      <properties>
        <lint.main>-Xlint:all</lint.main>
        <lint.test>-Xlint:none</lint.test>
        <spotless.check.skip>true</spotless.check.skip>
        <enforcer.skip>true</enforcer.skip>
        <attach.phase>none</attach.phase>
      </properties>
    </profile>
    <profile>
      <id>long</id>
      <modules>
        <module>bench</module>
        <module>integrations/kafka</module>
        <module>integrations/kotlin</module>
        <module>integrations/micrometer</module>
        <module>integrations/spring-boot</module>
        <module>integrations/spring-boot-example</module>
      </modules>
      <properties>
        <tests.excluded>none</tests.excluded>
        <tests.full>true</tests.full>
        <argLine/>
      </properties>
    </profile>
    <!-- Records what the tests cover, for jacoco:report. Child JVMs are not recorded. -->
    <profile>
      <id>coverage</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.jacoco</groupId>
            <artifactId>jacoco-maven-plugin</artifactId>
            <version>0.8.16</version>
            <configuration>
              <includes>
                <include>dev/polydex/**</include>
              </includes>
              <!-- One file, so that a module is also credited with the tests of those above it. -->
              <destFile>${coverage.file}</destFile>
              <dataFile>${coverage.file}</dataFile>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>prepare-agent</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
      <properties>
        <coverage.file>${maven.multiModuleProjectDirectory}/target/jacoco.exec</coverage.file>
      </properties>
    </profile>
    <!-- Builds and runs the demo or an example (see examples/pom.xml), and fetches no linter or formatter. -->
    <profile>
      <id>demo</id>
      <properties>
        <maven.test.skip>true</maven.test.skip>
        <attach.phase>none</attach.phase>
        <lint.main>-Xlint:all</lint.main>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <annotationProcessorPaths combine.self="override"/>
            </configuration>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <executions>
              <execution>
                <phase>none</phase>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
