package dev.polydex.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.Handle;
import dev.polydex.Index;
import dev.polydex.PolydexException;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.TableDefinition;
import dev.polydex.micrometer.StoreMetrics;
import dev.polydex.serialization.Key;
import dev.polydex.spring.autoconfigure.PolydexAutoConfiguration;
import dev.polydex.spring.autoconfigure.PolydexHealthAutoConfiguration;
import dev.polydex.spring.autoconfigure.PolydexMetricsAutoConfiguration;
import dev.polydex.spring.autoconfigure.PolydexTransactionAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.UncategorizedDataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

class StarterTest {
  private static final String NO_JDBC =
      "spring.autoconfigure.exclude=org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration";

  private final ApplicationContextRunner withJdbc =
      new ApplicationContextRunner().withUserConfiguration(Service.class);
  private final ApplicationContextRunner bare = withJdbc.withPropertyValues(NO_JDBC);
  private final ApplicationContextRunner temporary =
      bare.withPropertyValues("polydex.temporary=true");

  @TempDir Path temp;

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @Import(Words.class)
  static class Service {
    @Bean
    TableDefinition<String> words() {
      return TableDefinition.of("words", String.class)
          .index(Index.primary("word", Key.STRING, w -> w))
          .check("not empty", w -> !w.isEmpty());
    }

    @Bean
    TableDefinition<String> notes() {
      return TableDefinition.of("notes", String.class);
    }

    @Bean
    TableDefinition<Long> numbers() {
      return TableDefinition.of("numbers", Long.class);
    }
  }

  @Repository("repository")
  static class Words implements DisposableBean {
    private final Table<String> words;
    private final Table<String> notes;
    private final Table<Long> numbers;

    Words(
        @Qualifier("words") Table<String> some,
        Table<String> notesTable,
        Table<Long> onlyOfItsType) {
      this.words = some;
      this.notes = notesTable;
      this.numbers = onlyOfItsType;
    }

    public String tableNames() {
      return String.join(" ", words.name(), notes.name(), numbers.name());
    }

    public void run(Runnable work) {
      work.run();
    }

    public long size() {
      return words.size();
    }

    @Transactional
    public void add(String word) {
      words.insert(word);
    }

    @Transactional
    public void addAndThrow(String word, Exception failure) throws Exception {
      words.insert(word);
      throw failure;
    }

    @Transactional(
        transactionManager = "polydexTransactionManager",
        rollbackFor = IOException.class)
    public void addAndThrowByName(String word) throws IOException {
      words.insert(word);
      throw new IOException();
    }

    @Override
    public void destroy() {
      notes.insert("goodbye");
    }
  }

  @Test
  void onePropertyGivesAStoreThatClosesAfterItsUsers() {
    bare.withPropertyValues("polydex.folder=" + temp, "polydex.durability=none")
        .run(
            context ->
                assertThat(context.getBean(Words.class).tableNames())
                    .isEqualTo("words notes numbers"));

    try (Store store = Store.open(temp)) {
      assertThat(store.table("notes", String.class).all().toList()).containsExactly("goodbye");
    }
    bare.withPropertyValues("polydex.folder=" + temp, "polydex.read-only=true")
        .run(
            context ->
                assertThatThrownBy(() -> context.getBean(Words.class).add("a"))
                    .hasMessageContaining("is open read-only"));
  }

  @Test
  void aMissingFolderIsNamed() {
    bare.run(
        context ->
            assertThat(context).getFailure().rootCause().hasMessageContaining("polydex.folder"));
  }

  @Test
  void aTemporaryStoreLeavesTheFolderAloneAndItsTablesAreNeverLazy() {
    temporary
        .withPropertyValues("polydex.folder=" + temp)
        .withInitializer(
            c -> c.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()))
        .run(context -> assertThat(context.getBean(Store.class).tableNames()).hasSize(3));

    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void aServiceMayBringItsOwnStoreAndNeedsNoActuator() {
    new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                PolydexAutoConfiguration.class,
                PolydexTransactionAutoConfiguration.class,
                PolydexHealthAutoConfiguration.class,
                PolydexMetricsAutoConfiguration.class))
        .withBean("notes", TableDefinition.class, () -> TableDefinition.of("notes", String.class))
        .withBean("mine", Store.class, () -> Store.temporary())
        .withClassLoader(
            new FilteredClassLoader(
                "io.micrometer.core",
                "org.springframework.boot.health.autoconfigure.contributor.ConditionalOn"))
        .run(
            context -> {
              assertThat(context)
                  .hasSingleBean(Store.class)
                  .hasSingleBean(PolydexTransactionManager.class);
              assertThat(context)
                  .doesNotHaveBean(StoreMetrics.class)
                  .doesNotHaveBean("polydexHealthIndicator");
              assertThat(context.getBean("mine", Store.class).tableNames())
                  .containsExactly("notes");
            });
  }

  @Test
  void annotationsFollowSpringsRollbackRules() {
    temporary
        .withPropertyValues("spring.transaction.default-timeout=90s")
        .run(
            context -> {
              Words words = context.getBean(Words.class);
              assertThatThrownBy(() -> words.addAndThrow("unchecked", new IllegalStateException()))
                  .isInstanceOf(IllegalStateException.class);
              assertThatThrownBy(() -> words.addAndThrowByName("declared"))
                  .isInstanceOf(IOException.class);
              assertThat(words.size()).isZero();
              assertThatThrownBy(() -> words.addAndThrow("checked", new IOException()))
                  .isInstanceOf(IOException.class);
              assertThat(words.size()).isOne();
              assertThat(context.getBean(PolydexTransactionManager.class).getDefaultTimeout())
                  .isEqualTo(90);
            });
  }

  @Test
  void aJdbcManagerStaysTheDefault() {
    withJdbc
        .withPropertyValues("polydex.temporary=true")
        .run(
            context -> {
              assertThat(context.getBean(PlatformTransactionManager.class))
                  .isInstanceOf(JdbcTransactionManager.class);
              Words words = context.getBean(Words.class);
              JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
              jdbc.execute("create table t (n int)");
              context
                  .getBean(TransactionTemplate.class)
                  .executeWithoutResult(
                      status -> {
                        jdbc.update("insert into t values (1)");
                        words.add("under JDBC's manager");
                        assertThatThrownBy(() -> words.addAndThrowByName("lost"))
                            .isInstanceOf(IOException.class);
                        status.setRollbackOnly();
                      });

              assertThat(jdbc.queryForObject("select count(*) from t", Long.class)).isZero();
              assertThat(words.size()).isOne();
            });
  }

  @Configuration(proxyBeanMethods = false)
  static class TwoStores {
    @Bean
    @Primary
    Store current() {
      return Store.temporary();
    }

    @Bean
    Store archive() {
      return Store.temporary();
    }

    @Bean(defaultCandidate = false)
    PolydexTransactionManager archiveManager(@Qualifier("archive") Store archive) {
      return new PolydexTransactionManager(archive);
    }
  }

  @Test
  void theManagerOfASecondStoreNeedDisplaceNoOther() {
    bare.withUserConfiguration(TwoStores.class)
        .run(
            context -> {
              Words words = context.getBean(Words.class);
              assertThatThrownBy(() -> words.addAndThrow("lost", new IllegalStateException()))
                  .isInstanceOf(IllegalStateException.class);
              assertThat(words.size()).isZero();
            });
    withJdbc
        .withUserConfiguration(TwoStores.class)
        .run(
            context -> {
              assertThat(context).hasBean("polydexTransactionManager");
              assertThat(context.getBean(PlatformTransactionManager.class))
                  .isInstanceOf(JdbcTransactionManager.class);
            });
  }

  @Test
  void aRepositoryThrowsSpringsExceptions() {
    temporary.run(
        context -> {
          Words words = context.getBean(Words.class);
          Store store = context.getBean(Store.class);
          words.add("a");

          assertThatThrownBy(() -> words.add("a"))
              .isInstanceOf(DuplicateKeyException.class)
              .hasCauseInstanceOf(dev.polydex.DuplicateKeyException.class);
          assertThatThrownBy(() -> words.add(""))
              .isExactlyInstanceOf(DataIntegrityViolationException.class)
              .hasMessageContaining("not empty");
          assertThatThrownBy(() -> words.run(() -> Handle.parse("?")))
              .isInstanceOf(InvalidDataAccessApiUsageException.class);
          Runnable impatient = () -> words.run(() -> store.begin(Duration.ZERO));
          assertThatThrownBy(() -> store.write(() -> CompletableFuture.runAsync(impatient).join()))
              .hasCauseInstanceOf(CannotAcquireLockException.class);
          assertThatThrownBy(() -> words.run(() -> store.read(store::stats)))
              .isInstanceOf(UncategorizedDataAccessException.class)
              .hasCauseInstanceOf(PolydexException.class);
        });
  }

  @Test
  void healthAndMetersFollowTheStore() {
    Path folder = temp.resolve("store");
    bare.withPropertyValues("polydex.folder=" + folder)
        .run(
            context -> {
              PolydexHealthIndicator indicator = context.getBean(PolydexHealthIndicator.class);
              Words words = context.getBean(Words.class);
              words.add("a");
              assertThat(
                      context
                          .getBean(MeterRegistry.class)
                          .get("polydex.table.elements")
                          .tag("table", "words")
                          .gauge()
                          .value())
                  .isOne();
              assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
              assertThat(indicator.health().getDetails())
                  .containsEntry("tables", 3)
                  .containsKey("fileBytes");
              Health inside =
                  context.getBean(TransactionTemplate.class).execute(status -> indicator.health());
              assertThat(inside.getStatus()).isEqualTo(Status.UP);

              Files.move(folder, temp.resolve("moved"));
              assertThatThrownBy(() -> words.add("b")).hasMessageContaining(folder.toString());
              Files.move(temp.resolve("moved"), folder);
              assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
              assertThat(indicator.health().getDetails())
                  .containsKey("fileBytes")
                  .extractingByKey("error")
                  .asString()
                  .contains(folder.toString());
            });
  }

  @Test
  void aClosedStoreIsDown() {
    Store store = Store.temporary();
    store.close();

    assertThat(new PolydexHealthIndicator(store).health().getStatus()).isEqualTo(Status.DOWN);
  }

  @Test
  void anEditorCanCompleteEveryProperty() {
    assertThat(Path.of("target/classes/META-INF/spring-configuration-metadata.json"))
        .content()
        .contains(
            "polydex.folder",
            "polydex.durability",
            "polydex.read-only",
            "polydex.temporary",
            "management.health.polydex.enabled",
            "What a commit must survive.");
  }
}
