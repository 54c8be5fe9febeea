package dev.polydex.kotlin

import dev.polydex.DuplicateKeyException
import dev.polydex.Index
import dev.polydex.serialization.Key
import example.model.Task
import example.model.UserId
import java.io.IOException
import java.time.DayOfWeek
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.junit.jupiter.api.Test

class ExtensionsTest : StoreFixture() {
  data class Member(
    val id: UserId,
    val name: String,
    val day: DayOfWeek?,
    val tags: Set<String> = setOf(),
  )

  private val ada = Member(UserId(2), "Ada", DayOfWeek.FRIDAY, setOf("a", "b"))
  private val bo = Member(UserId(-1), "bo", null, setOf("c"))

  @Test
  fun `a transaction returns its result, or rolls back and lets the exception through`() {
    val tasks = store.table<Task>("tasks")
    val failure = IOException("checked")

    assertThat(store.transaction { tasks.insert(Task(1)).let { "done" } }).isEqualTo("done")
    assertThatThrownBy {
        store.transaction {
          tasks.insert(Task(2))
          throw failure
        }
      }
      .isSameAs(failure)
    store.transactionAsync { tasks.insert(Task(3)) }.join()
    assertThat(store.readTransaction { tasks.all().toList() }).containsExactly(Task(1), Task(3))
    assertThat(store.readTransaction<String?> { null }).isNull()
  }

  @Test
  fun `an index takes its name and its key from its property`() {
    val byId = primary(Member::id)
    val byName = orderedUnique(Member::name, Key.CASE_INSENSITIVE, name = "folded")
    val byDay = ranked(Member::day)
    val byTag = multiHashed(Member::tags)
    val members = store.table<Member>("members", byId, byName, byDay, byTag)
    listOf(ada, bo).forEach(members::insert)

    assertThat(listOf(byId, byName, byDay).map { it.name() }).containsExactly("id", "folded", "day")
    assertThat(members.by(byId).all().toList()).containsExactly(bo, ada)
    assertThat(members.by(byId).get(UserId(2))).contains(ada)
    assertThat(members.by(byName).get("BO")).contains(bo)
    assertThat(members.by(byDay).all().toList()).containsExactly(ada)
    assertThat(members.by(byTag).equalTo("b").toList()).containsExactly(ada)
  }

  data class Sale(val shop: String, val cents: Long?)

  @Test
  fun `a totals index sums one property by another`() {
    val byShop = totals(Sale::shop, Sale::cents)
    val sales = store.table<Sale>("sales", byShop)
    listOf(Sale("a", 5), Sale("b", 1), Sale("a", 7), Sale("a", null)).forEach(sales::insert)

    val total = sales.by(byShop).total("a")
    assertThat(byShop.name()).isEqualTo("shop")
    assertThat(total.count()).isEqualTo(3)
    assertThat(total.sum()).isEqualByComparingTo("12")
  }

  @Test
  fun `only the unique kinds of index refuse a repeated key`() {
    val unique =
      listOf(
        orderedUnique(Member::name),
        rankedUnique(Member::name),
        hashedUnique(Member::name),
        multiOrderedUnique(Member::tags),
        multiHashedUnique(Member::tags),
      )
    val others = listOf(ordered(Member::name), hashed(Member::name), multiOrdered(Member::tags))

    unique.forEachIndexed { i, index ->
      val members = store.table<Member>("unique$i", index).apply { insert(ada) }
      assertThatThrownBy { members.insert(ada) }.isInstanceOf(DuplicateKeyException::class.java)
    }
    others.forEachIndexed { i, index ->
      val members = store.table<Member>("other$i", index).apply { repeat(2) { insert(ada) } }
      assertThat(members.all().count()).isEqualTo(2)
    }
  }

  @JvmRecord data class NameAndId(val name: String, val id: Long)

  @Test
  fun `a JvmRecord is a composite key`() {
    val byNameAndId =
      Index.ordered("name and id", Key.composite(NameAndId::class.java)) { member: Member ->
        NameAndId(member.name, member.id.value)
      }
    val members = store.table<Member>("members", byNameAndId)
    val otherAda = ada.copy(id = UserId(1))
    listOf(bo, ada, otherAda).forEach(members::insert)
    assertThat(members.by(byNameAndId).within("Ada").all().toList()).containsExactly(otherAda, ada)
  }

  @Test
  fun `a type with no natural key is refused, as is one whose number sorts otherwise`() {
    assertThatThrownBy { keyOf<Task>() }.hasMessageContaining("Task has no natural key")
    assertThatThrownBy { keyOf<UInt>() }.hasMessageContaining("UInt has no natural key")
  }
}
