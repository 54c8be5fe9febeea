package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.internal.edit.Editor;
import dev.polydex.serialization.Key;
import dev.polydex.serialization.Schema;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Constraints across restarts and changes of a table's definition. */
class StoredConstraintTest extends ConstraintFixture {
  private void storeFamily(ForeignKey<Node, Integer> key) {
    open(nodes("a"), node(1), node(2));
    open(nodes("b").foreignKey(key), node(10, 1));
    reopen();
  }

  private static TableDefinition<Node> migrated(
      TableDefinition<Node> definition, UnaryOperator<Node> function) {
    return definition.migration(1, Schema.of(Node.class), function);
  }

  @Test
  void openingTheParentAloneBypassesNothing() {
    for (ForeignKey<Node, Integer> key :
        List.of(
            parentIn("a"),
            parentIn("a").cascading(),
            parentIn("a").clearing((n, id) -> node(n.id())))) {
      storeFamily(key);
      Table<Node> a = open(nodes("a"));
      assertViolates("parent in a", node(1), () -> a.remove(node(1)));
      assertViolates("parent in a", node(1), a::clear);
      assertViolates("parent in a", node(1), () -> a.by(ID).modify(1, n -> node(3)));
      assertThatThrownBy(() -> store.dropTable("a")).hasMessageContaining("'parent in a'");
      assertThat(a.remove(node(2))).isTrue();
      assertThat(store.dropTable("b")).isTrue();
      a.clear();
    }
  }

  @Test
  void aCascadeFollowsOnceTheChildIsOpen() {
    storeFamily(parentIn("a").cascading());
    Table<Node> a = open(nodes("a"));
    assertThatThrownBy(a::clear).hasMessageContaining("Open table 'b' first");
    Table<Node> b = open(nodes("b").foreignKey(parentIn("a").cascading()));
    a.clear();
    assertThat(b.size()).isZero();
  }

  @Test
  void openingTheChildAloneBypassesNothing() {
    storeFamily(parentIn("a"));
    TableDefinition<Node> child = nodes("b").foreignKey(parentIn("a"));
    assertThatThrownBy(() -> open(migrated(child, n -> node(n.id(), 3))))
        .isInstanceOf(ConstraintException.class);
    Table<Node> b = open(child, node(11, 2));
    assertViolates("parent in a", node(12, 3), () -> b.insert(node(12, 3)));
    assertThatThrownBy(() -> b.dropIndex(PARENT)).hasMessageContaining("'parent in a'");
  }

  @Test
  void anIndexThatIsReferredToCannotGoOrLoseAKey() {
    Index.OrderedUnique<Node, Integer> code = Index.orderedUnique("code", Key.INT, Node::id);
    open(nodes("a").index(code), node(1));
    open(nodes("b").foreignKey(ForeignKey.of("coded", PARENT, "a", code)), node(10, 1));
    reopen();
    for (TableDefinition<Node> changed :
        List.of(
            nodes("a"),
            nodes("a").index(Index.ordered("code", Key.INT, Node::id)),
            nodes("a").index(code.where(n -> n.id() > 1).version(1)),
            nodes("a").index(Index.orderedUnique("code", Key.INT, n -> -n.id())),
            migrated(nodes("a").index(code), n -> node(n.id() + 1)))) {
      assertThatExceptionOfType(SchemaException.class)
          .isThrownBy(() -> store.table(changed))
          .withMessageContaining("'coded'");
    }
    Table<Node> a = open(migrated(nodes("a").index(code), n -> node(n.id(), 5)));
    assertThatThrownBy(() -> a.dropIndex(code)).hasMessageContaining("'coded'");
    assertViolates("coded", node(1, 5), a::clear);
  }

  @Test
  void aParentWhoseKeyTypeHasChangedLetsNothingGoUntilItsChildHasFollowed() {
    storeFamily(parentIn("a"));
    Index.OrderedUnique<Node, String> id = Index.primary("id", Key.STRING, n -> "#" + n.id());
    Table<Node> a = open(migrated(TableDefinition.of("a", Node.class).index(id), n -> n));
    assertThatThrownBy(a::clear).hasMessageContaining("'parent in a'");

    Index.Ordered<Node, String> wrong = Index.ordered("parent", Key.STRING, n -> "?" + n.parent());
    Index.Ordered<Node, String> right = Index.ordered("parent", Key.STRING, n -> "#" + n.parent());
    TableDefinition<Node> b = TableDefinition.of("b", Node.class).index(ID);
    assertThatThrownBy(
            () -> open(b.index(wrong).foreignKey(ForeignKey.of("parent in a", wrong, "a", id))))
        .isInstanceOf(ConstraintException.class);
    open(b.index(right).foreignKey(ForeignKey.of("parent in a", right, "a", id)));
    assertViolates("parent in a", node(1), a::clear);
  }

  @Test
  void aNewConstraintThatStoredElementsViolateIsRefused() {
    open(nodes("a"), node(1));
    open(nodes("b"), node(10, 1), node(11, 2));
    reopen();
    for (TableDefinition<Node> stricter :
        List.of(
            nodes("b").foreignKey(parentIn("a")),
            nodes("b").foreignKey(parentIn("a")).check("any", n -> true),
            nodes("b").check("even", n -> n.id() % 2 == 0))) {
      assertThatExceptionOfType(ConstraintException.class)
          .isThrownBy(() -> store.table(stricter))
          .satisfies(e -> assertThat(e.element()).isEqualTo(node(11, 2)));
    }
    open(nodes("a")).clear();
    assertThat(open(nodes("b")).size()).isEqualTo(2);
  }

  @Test
  void aCheckThatOneRunLeftOutIsRunAgainWhenItReturns() {
    TableDefinition<Node> checked = nodes("a").check("small", n -> n.id() < 10);
    open(checked, node(1));
    reopen();
    open(nodes("a"), node(10));
    reopen();
    assertThatThrownBy(() -> open(checked)).isInstanceOf(ConstraintException.class);
  }

  @Test
  void aConstraintThatIsLeftOutIsLoggedOnce() {
    open(nodes("a"), node(1));
    open(nodes("b").check("small", n -> n.id() < 99).foreignKey(parentIn("a")), node(10, 1));
    reopen();
    assertThat(logOf(() -> store.table(nodes("b"))))
        .containsExactly(
            "Dropped check 'small' of table 'b'.",
            "Dropped foreign key 'parent in a' of table 'b'.");
    reopen();
    assertThat(logOf(() -> store.table(nodes("b")))).isEmpty();
  }

  @Test
  void verifyFindsAnOrphanWhetherOrNotTheTablesAreOpen() {
    Table<Node> a = open(TableDefinition.of("a", Node.class).index(ID), node(1));
    open(nodes("b").foreignKey(parentIn("a")), node(10, 1));
    Editor.write(
        a.open,
        editor ->
            editor.session.txn.delete(
                editor.table.rows.tree, editor.table.primaryKey(editor.session, node(1))));
    List<String> problems = store.verify().problems();
    assertThat(problems)
        .singleElement()
        .asString()
        .contains("'parent in a' of table 'b' is broken");
    reopen();
    assertThat(store.verify().problems()).isEqualTo(problems);
    open(nodes("a"), node(1));
  }

  @Test
  void verifyNamesAForeignKeyThatWaitsForAChangeOfType() {
    var narrow = Index.primary("n", Key.INT, (Integer n) -> n);
    store.table("parents", Integer.class, narrow).insert(1);
    store
        .table(
            TableDefinition.of("children", Integer.class)
                .index(narrow)
                .foreignKey(ForeignKey.of("parent", narrow, "parents", narrow)))
        .insert(1);
    assertThat(store.verify().unchecked()).isEmpty();
    reopen();

    var text = Index.primary("n", Key.STRING, (Integer n) -> n.toString());
    store.table(
        TableDefinition.of("parents", Integer.class)
            .index(text)
            .migration(1, Schema.of(Integer.class), n -> n));
    assertThat(store.verify().unchecked())
        .singleElement()
        .asString()
        .contains("foreign key 'parent' of table 'children'");
  }
}
