package dev.polydex.kotlin

import dev.polydex.Index
import dev.polydex.serialization.Key
import kotlin.reflect.KProperty1

// Each index is stored under its property's name unless it is given one. A renamed property
// therefore needs its old name here.

/** Declares the primary key, as [Index.primary] does. */
public inline fun <T : Any, reified K : Any> primary(
  property: KProperty1<T, K>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.OrderedUnique<T, K> = Index.primary(name, key, property::get)

/**
 * Declares an index that sorts by a property that no two elements share, as [Index.orderedUnique]
 * does.
 */
public inline fun <T : Any, reified K : Any> orderedUnique(
  property: KProperty1<T, K?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.OrderedUnique<T, K> = Index.orderedUnique(name, key, property::get)

/** Declares an index that sorts by a property, as [Index.ordered] does. */
public inline fun <T : Any, reified K : Any> ordered(
  property: KProperty1<T, K?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.Ordered<T, K> = Index.ordered(name, key, property::get)

/**
 * Declares an index that sorts and counts by a property that no two elements share, as
 * [Index.rankedUnique] does.
 */
public inline fun <T : Any, reified K : Any> rankedUnique(
  property: KProperty1<T, K?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.RankedUnique<T, K> = Index.rankedUnique(name, key, property::get)

/** Declares an index that sorts and counts by a property, as [Index.ranked] does. */
public inline fun <T : Any, reified K : Any> ranked(
  property: KProperty1<T, K?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.Ranked<T, K> = Index.ranked(name, key, property::get)

/**
 * Declares an unsorted index on a property that no two elements share, as [Index.hashedUnique]
 * does.
 */
public inline fun <T : Any, reified K : Any> hashedUnique(
  property: KProperty1<T, K?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.HashedUnique<T, K> = Index.hashedUnique(name, key, property::get)

/** Declares an unsorted index on a property, as [Index.hashed] does. */
public inline fun <T : Any, reified K : Any> hashed(
  property: KProperty1<T, K?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.Hashed<T, K> = Index.hashed(name, key, property::get)

/**
 * Declares a sorted index on each item of a property, which no two elements share, as
 * [Index.multiOrderedUnique] does.
 */
public inline fun <T : Any, reified K : Any> multiOrderedUnique(
  property: KProperty1<T, Iterable<K?>?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.OrderedUnique<T, K> = Index.multiOrderedUnique(name, key, property::get)

/** Declares a sorted index on each item of a property, as [Index.multiOrdered] does. */
public inline fun <T : Any, reified K : Any> multiOrdered(
  property: KProperty1<T, Iterable<K?>?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.Ordered<T, K> = Index.multiOrdered(name, key, property::get)

/**
 * Declares an unsorted index on each item of a property, which no two elements share, as
 * [Index.multiHashedUnique] does.
 */
public inline fun <T : Any, reified K : Any> multiHashedUnique(
  property: KProperty1<T, Iterable<K?>?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.HashedUnique<T, K> = Index.multiHashedUnique(name, key, property::get)

/** Declares an unsorted index on each item of a property, as [Index.multiHashed] does. */
public inline fun <T : Any, reified K : Any> multiHashed(
  property: KProperty1<T, Iterable<K?>?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.Hashed<T, K> = Index.multiHashed(name, key, property::get)

/**
 * Declares an index that groups by a property and keeps each group's count and sum, as
 * [Index.totals] does.
 */
public inline fun <T : Any, reified K : Any> totals(
  property: KProperty1<T, K?>,
  amount: KProperty1<T, Number?>,
  key: Key<K> = keyOf<K>(),
  name: String = property.name,
): Index.Totals<T, K> = Index.totals(name, key, property::get, amount::get)
