package dev.polydex.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds the public API of each module that compiles this test to its record in {@code api.txt}. A
 * line there is a promise. With {@code -Dapi.record} new members are added to it, but none is ever
 * taken out.
 */
class PublicApiTest {
  private static final Path RECORD = Path.of("api.txt");

  private static final List<String> API =
      new ClassFileImporter()
              .withImportOption(new ImportOption.DoNotIncludeTests())
              .importPackages(System.getProperty("polydex.tests.package"))
              .stream()
              .filter(type -> !type.getPackageName().contains(".internal"))
              .<Class<?>>map(JavaClass::reflect)
              .filter(PublicApiTest::isVisible)
              .sorted(Comparator.comparing(Class::getName))
              .flatMap(PublicApiTest::describe)
              .toList();

  @Test
  void nothingThatWasPromisedIsGoneOrChanged() throws IOException {
    assertThat(without(Files.readAllLines(RECORD), API)).as("incompatible changes").isEmpty();
  }

  @Test
  void allThatIsPublicIsRecorded() throws IOException {
    if (System.getProperty("api.record") != null) {
      Set<String> all = new LinkedHashSet<>(API);
      all.addAll(Files.readAllLines(RECORD));
      Files.writeString(RECORD, String.join("\n", all) + "\n");
    }
    assertThat(without(API, Files.readAllLines(RECORD)))
        .as("new members; record them with -Dapi.record")
        .isEmpty();
  }

  @Test
  void noInternalOrForeignTypeShows() {
    assertThat(API)
        .isNotEmpty()
        .noneMatch(line -> line.contains(".internal.") || line.contains("org.lmdbjava"))
        .filteredOn(line -> line.contains("net.openhft"))
        .allMatch(line -> line.contains("serialization.Codec."));
  }

  private static List<String> without(List<String> lines, List<String> others) {
    return lines.stream().filter(line -> !others.contains(line)).toList();
  }

  private static boolean isVisible(Class<?> type) {
    return isVisible(type.getModifiers())
        && !type.isAnonymousClass()
        && !type.isSynthetic()
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  /** Other synthetic methods count: Kotlin marks those with reified types or defaults so. */
  private static boolean isBridge(Member member) {
    return member instanceof Method method && method.isBridge();
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static Stream<String> describe(Class<?> type) {
    Stream<String> supertypes =
        Stream.concat(
                Stream.of(type.getGenericSuperclass()), Arrays.stream(type.getGenericInterfaces()))
            .filter(Objects::nonNull)
            .filter(supertype -> supertype != Object.class)
            .map(Type::getTypeName)
            .map(supertype -> type.getName() + " extends " + supertype);
    Stream<String> members =
        Stream.<Member[]>of(
                type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
            .flatMap(Arrays::stream)
            .filter(member -> isVisible(member.getModifiers()) && !isBridge(member))
            .sorted(Comparator.comparing(Member::getName).thenComparing(PublicApiTest::signature))
            .map(PublicApiTest::signature);
    // Only newer JDKs show that a type is sealed.
    String declaration = type.toGenericString().replace("sealed ", "");
    return Stream.of(Stream.of(declaration), supertypes, members)
        .flatMap(lines -> lines)
        .map(line -> line.replaceAll("\\bjava\\.(\\p{Lower}+\\.)+|^public ", ""));
  }

  private static String signature(Member member) {
    if (member instanceof Field field) {
      return field.toGenericString();
    }
    return member instanceof Method method
        ? method.toGenericString()
        : ((Constructor<?>) member).toGenericString();
  }
}
