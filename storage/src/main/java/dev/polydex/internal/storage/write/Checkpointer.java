package dev.polydex.internal.storage.write;

import dev.polydex.internal.storage.Settings;
import dev.polydex.internal.storage.file.Folder;
import dev.polydex.internal.storage.lmdb.DatabaseWriter;
import dev.polydex.internal.storage.lmdb.Lmdb;
import dev.polydex.internal.storage.lmdb.LmdbWriter;
import dev.polydex.internal.storage.page.PageAudit;
import dev.polydex.internal.storage.page.Pages;
import dev.polydex.internal.storage.snapshot.Base;
import dev.polydex.internal.storage.snapshot.Checkpoint;
import dev.polydex.internal.storage.snapshot.Snapshots;
import java.io.IOException;

/**
 * The store's thread's way into LMDB: flushed commits of limited size, each of which becomes the
 * readers' base. No page is handed to LMDB unchecked.
 */
final class Checkpointer {
  private static final long SMALLEST_BATCH = 2 << 20;

  private final Folder folder;
  private final Settings settings;
  private final Lmdb lmdb;
  private final LmdbWriter writer;
  private final Snapshots snapshots;
  private final Committer committer;
  private final ReaderWatch watch;
  private Base base;
  private long batchLimit;
  private boolean metaPagesFlushed;
  private boolean audited;
  private boolean freeListChecked;

  /**
   * Whether LMDB has a commit that could not be shown, so that the base is no longer its latest.
   */
  private boolean adrift;

  Checkpointer(
      Folder folder,
      Settings settings,
      Lmdb lmdb,
      Snapshots snapshots,
      Committer committer,
      ReaderWatch watch,
      Base base) {
    this.folder = folder;
    this.settings = settings;
    this.lmdb = lmdb;
    this.writer = new LmdbWriter(lmdb, this::prepare);
    this.snapshots = snapshots;
    this.committer = committer;
    this.watch = watch;
    this.base = base;
  }

  Pages pages() {
    return base.pages();
  }

  Checkpoint checkpoint() {
    return base.checkpoint();
  }

  /** Whether nothing more can be written until the store is opened again. */
  boolean isBroken() {
    return adrift || lmdb.isBroken();
  }

  /** Comes before the log or LMDB is first written. */
  void flushMetaPages() throws IOException {
    if (!metaPagesFlushed) {
      folder.flushMetaPages(
          pages().pageSize(), pages().meta().transaction(), pages().meta().lastPage());
      metaPagesFlushed = true;
    }
  }

  /**
   * Makes sure that no page in use is on the free list. The first job checks the whole file, and
   * each later one what LMDB changes in every commit.
   */
  private void audit() {
    if (!audited) {
      PageAudit.ownership(
          pages(),
          (database, fault) -> {
            throw fault.in(checkpoint().layers().treeIn(database));
          });
    } else if (!freeListChecked) {
      PageAudit.freeList(pages());
    }
    audited = true;
    freeListChecked = true;
  }

  DatabaseWriter database(int number) throws IOException {
    return writer.database(number);
  }

  /** Writes the checkpoint, and with it the format, in the open transaction. */
  void record(Checkpoint checkpoint) throws IOException {
    writer.setProperty(Checkpoint.KEY, checkpoint.toBytes());
    if (base.format() != settings.format()) {
      writer.setProperty(Pages.FORMAT_KEY, Pages.formatValue(settings.format()));
    }
  }

  /** Whether the open transaction is as large as it should get. */
  boolean isFull() {
    return writer.copiedBytes() >= batchLimit
        || writer.dirtyBytes() >= settings.budget().batchBytes();
  }

  /** Commits what has been written, if anything. */
  void commit() throws IOException {
    if (writer.commit()) {
      adrift = true;
      Base latest = snapshots.latestBase();
      committer.rebase(latest);
      base = latest;
      adrift = false;
    }
  }

  /** Ends a job, and drops whatever it has not committed. */
  void finish() {
    writer.abort();
    folder.status().setWriting(false);
    freeListChecked = false;
    snapshots.sweep();
  }

  private Pages prepare() throws IOException {
    flushMetaPages();
    folder.checkIntact();
    audit();
    snapshots.sweep();
    lmdb.freeDeadReaders();
    watch.warnOfOldReaders();
    // The pages that a commit replaces are free two commits later, so the file is a few batches too
    // large.
    batchLimit = Math.max(SMALLEST_BATCH, lmdb.usedBytes() / 32);
    folder.status().setWriting(true);
    return pages();
  }
}
