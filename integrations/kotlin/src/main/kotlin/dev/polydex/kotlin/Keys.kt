package dev.polydex.kotlin

import dev.polydex.serialization.Key
import java.lang.invoke.MethodHandle
import java.lang.invoke.MethodHandles
import java.lang.invoke.MethodType
import java.math.BigDecimal
import java.math.BigInteger
import java.time.Duration
import java.time.Instant
import java.time.LocalDate
import java.time.LocalDateTime
import java.time.LocalTime
import java.time.MonthDay
import java.time.OffsetDateTime
import java.time.OffsetTime
import java.time.Year
import java.time.YearMonth
import java.time.ZonedDateTime
import java.util.UUID

/**
 * The key that sorts [K] in its natural order: one of the constants of [Key], an enum's key, or for
 * a value class of your own, the key of the value inside it.
 *
 * @throws IllegalArgumentException if there is none
 */
public inline fun <reified K : Any> keyOf(): Key<K> = keyOf(K::class.javaObjectType)

@PublishedApi
@Suppress("UNCHECKED_CAST") // Each branch gives a key for exactly this class.
internal fun <K : Any> keyOf(type: Class<K>): Key<K> =
  requireNotNull(NATURAL[type] ?: enumKey(type) ?: valueClassKey(type)) {
    "${type.name} has no natural key. Derive one from a key that sorts as you want, " +
      "as in Key.LONG.derived { ... } or Key.STRING.derived { ... }. " +
      "For a key of several parts, give Key.composite a data class marked @JvmRecord."
  }
    as Key<K>

private inline fun <reified K : Any> entry(key: Key<K>): Pair<Class<*>, Key<*>> =
  K::class.javaObjectType to key

private val NATURAL: Map<Class<*>, Key<*>> =
  mapOf(
    entry<Boolean>(Key.BOOLEAN),
    entry<Byte>(Key.BYTE),
    entry<Short>(Key.SHORT),
    entry<Char>(Key.CHAR),
    entry<Int>(Key.INT),
    entry<Long>(Key.LONG),
    entry<Float>(Key.FLOAT),
    entry<Double>(Key.DOUBLE),
    entry<String>(Key.STRING),
    entry<ByteArray>(Key.BYTES),
    entry<BigInteger>(Key.BIG_INTEGER),
    entry<BigDecimal>(Key.BIG_DECIMAL),
    entry<UUID>(Key.UUID),
    entry<Instant>(Key.INSTANT),
    entry<Duration>(Key.DURATION),
    entry<LocalDate>(Key.LOCAL_DATE),
    entry<LocalTime>(Key.LOCAL_TIME),
    entry<LocalDateTime>(Key.LOCAL_DATE_TIME),
    entry<OffsetDateTime>(Key.OFFSET_DATE_TIME),
    entry<OffsetTime>(Key.OFFSET_TIME),
    entry<ZonedDateTime>(Key.ZONED_DATE_TIME),
    entry<Year>(Key.YEAR),
    entry<YearMonth>(Key.YEAR_MONTH),
    entry<MonthDay>(Key.MONTH_DAY),
  )

/** Stands for any enum, in a cast that erasure lets pass. */
private enum class SomeEnum

@Suppress("UNCHECKED_CAST")
private fun enumKey(type: Class<*>): Key<*>? =
  if (type.isEnum) Key.ofEnum(type as Class<SomeEnum>) else null

/** Kotlin's own value classes, such as UInt and Duration, do not sort as the number inside does. */
private fun valueClassKey(type: Class<*>): Key<*>? {
  val unbox = type.declaredMethods.find { it.name == "unbox-impl" }
  if (unbox == null || type.name.startsWith("kotlin.")) {
    return null
  }
  require(unbox.trySetAccessible()) { "Add \"opens ${type.packageName};\" to ${type.module}" }
  val inside = MethodHandles.lookup().unreflect(unbox).asType(MethodType.genericMethodType(1))
  @Suppress("UNCHECKED_CAST") val key = keyOf(unbox.returnType.kotlin.javaObjectType as Class<Any>)
  return key.derived<Any> { call(inside, it) }
}

// Inside a lambda that is passed to Java, the compiler gives this call the wrong signature.
private fun call(function: MethodHandle, argument: Any): Any? = function.invokeExact(argument)
