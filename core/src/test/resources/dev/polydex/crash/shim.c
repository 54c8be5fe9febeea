/*
 * Preloaded into a JVM, this records every call that changes a file under $SHIM_ROOT, and every
 * line on standard output, in one order, in the file $SHIM_LOG. Several processes may share that
 * file, and Recording.java reads it. A line that begins with # is recorded and not printed.
 *
 * A line "fault TARGET PLAN" on standard output makes calls fail. TARGET is one of the names in
 * aimed_at. PLAN has a letter for each such call, from the next one on:
 *
 *   .  works            F  fails with ENOSPC      S  writes only a part
 *   *  repeats the      E  fails with EIO         L  writes, but reports EIO, as an O_DSYNC
 *      letter before                                 write does when its flush fails
 *   P  prints "paused" and waits for the next plan, which then begins with this call. Other threads
 *      go on. An O_DSYNC write waits between its write and its flush.
 *
 * A line "kill MICROSECONDS" has the process send itself SIGKILL after that time, which unlike a
 * signal from outside never tears the recording. Unless the time is 0, a paused call goes on.
 *
 * For 64-bit Linux, where the calls with and without "64" in their names are the same.
 */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

/* As Recording.Kind. */
enum kind { NOTE, CREATE, MKDIR, RENAME, REMOVE, TRUNCATE, WRITE, SYNC_WRITE, FLUSH, FAILED_FLUSH };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t replanned = PTHREAD_COND_INITIALIZER;
static long plans;
static const char *root;
static int log_fd;
static char target[16], plan[1024];
static const char *next = plan;

__attribute__((constructor)) static void start(void) {
  root = getenv("SHIM_ROOT");
  log_fd = syscall(SYS_openat, AT_FDCWD, getenv("SHIM_LOG"),
                   O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  if (log_fd < 0) abort();
}

static int watched(const char *path) {
  size_t length = root ? strlen(root) : 0;
  return root && !strncmp(path, root, length) && (!path[length] || path[length] == '/');
}

static int watched_fd(int fd, char path[PATH_MAX]) {
  char link[32];
  snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
  ssize_t length = readlink(link, path, PATH_MAX - 1);
  path[length < 0 ? 0 : length] = 0;
  return watched(path);
}

static void record(enum kind kind, const char *path, int64_t number, const void *data, size_t size) {
  int64_t head[] = {kind, number, strlen(path), size};
  struct iovec parts[] = {{head, sizeof head}, {(void *)path, head[2]}, {(void *)data, size}};
  if (syscall(SYS_writev, log_fd, parts, 3) != (long)(sizeof head + head[2] + size)) abort();
}

static int holds_data(const char *path, off_t offset) {
  int64_t old = 0;
  int fd = syscall(SYS_openat, AT_FDCWD, path, O_RDONLY, 0);
  int found = pread(fd, &old, sizeof old, offset) > 0 && old;
  close(fd);
  return found;
}

static int extends(const char *path, off_t offset, size_t size) {
  struct stat file;
  return !stat(path, &file) && offset + (off_t)size > file.st_size;
}

static int aimed_at(enum kind kind, const char *path, off_t offset, size_t size) {
  const char *name = strrchr(path, '/') + 1;
  int data = !strcmp(name, "data.mdb");
  int meta = offset < 2 * sysconf(_SC_PAGESIZE);
  int log = !strncmp(name, "log.", 4);
  if (!strcmp(target, "log")) return kind == WRITE && log && offset > 0;
  /* Unlike "log", this passes over the zeros with which a file is extended ahead of a record. */
  if (!strcmp(target, "record")) return kind == WRITE && log && offset > 0 && !extends(path, offset, size);
  if (!strcmp(target, "reuse")) return kind == WRITE && log && offset > 0 && holds_data(path, offset);
  if (!strcmp(target, "logflush")) return kind == FLUSH && log;
  if (!strcmp(target, "remove")) return kind == REMOVE && log;
  if (!strcmp(target, "lmdb")) return data;
  if (!strcmp(target, "data")) return kind == WRITE && data && !meta;
  if (!strcmp(target, "meta")) return kind == WRITE && data && meta;
  if (!strcmp(target, "flush")) return kind == FLUSH && data;
  if (!strcmp(target, "folder")) return kind == FLUSH && !strcmp(name, "store");
  if (!strcmp(target, "sort")) return kind == WRITE && !strncmp(name, "run", 3);
  if (!strcmp(target, "growth"))
    return kind == CREATE || kind == MKDIR || (kind == WRITE && extends(path, offset, size));
  /* The reader table is filled by dozens of writes that are all alike. */
  return !strcmp(target, "any") && !(offset > 0 && !strcmp(name, "lock.mdb"));
}

static char next_fate(enum kind kind, const char *path, off_t offset, size_t size) {
  if (!*next || !aimed_at(kind, path, offset, size)) return '.';
  char fate = *next;
  if (next[1] != '*') next++;
  if (fate != '.' && fate != 'P') syscall(SYS_write, STDOUT_FILENO, "injected\n", 9);
  return fate;
}

static char after_pauses(char fate, enum kind kind, const char *path, off_t offset, size_t size) {
  for (; fate == 'P'; fate = next_fate(kind, path, offset, size)) {
    record(NOTE, "", 0, "paused", 6);
    syscall(SYS_write, STDOUT_FILENO, "paused\n", 7);
    for (long seen = plans; seen == plans;) pthread_cond_wait(&replanned, &lock);
  }
  return fate;
}

/* Takes the lock, and says what is to become of a call. */
static char begin(enum kind kind, const char *path, off_t offset, size_t size) {
  pthread_mutex_lock(&lock);
  return after_pauses(next_fate(kind, path, offset, size), kind, path, offset, size);
}

static long end(long result) {
  int error = errno;
  pthread_mutex_unlock(&lock);
  errno = error;
  return result;
}

static long fail(char fate) {
  errno = fate == 'F' ? ENOSPC : EIO;
  return end(-1);
}

static long recorded(long result, enum kind kind, const char *path, int64_t number, const char *to) {
  if (result >= 0) record(kind, path, number, to, strlen(to));
  return end(result);
}

static void *die_after(void *microseconds) {
  usleep((long)microseconds);
  pthread_mutex_lock(&lock);
  kill(getpid(), SIGKILL);
  return NULL;
}

static void begin_plan(const char *letters) {
  next = letters;
  plans++;
  pthread_cond_broadcast(&replanned);
}

static ssize_t note(const char *line, size_t size) {
  char text[sizeof plan];
  long delay;
  pthread_t killer;
  pthread_mutex_lock(&lock);
  record(NOTE, "", 0, line, size);
  snprintf(text, sizeof text, "%.*s", (int)size, line);
  if (sscanf(text, "fault %15s %1023s", target, plan) == 2) begin_plan(plan);
  if (sscanf(text, "kill %ld", &delay) == 1) {
    if (delay) begin_plan("");
    if (pthread_create(&killer, NULL, die_after, (void *)delay)) abort();
  }
  return end(*line == '#' ? (long)size : syscall(SYS_write, STDOUT_FILENO, line, size));
}

/* Writes at an offset, or at the descriptor's position if that is negative. */
static ssize_t put(int fd, const char *path, const void *data, size_t size, off_t offset) {
  off_t at = offset < 0 ? lseek(fd, 0, SEEK_CUR) : offset;
  int synchronous = fcntl(fd, F_GETFL) & O_DSYNC;
  pthread_mutex_lock(&lock);
  char fate = next_fate(WRITE, path, at, size);
  if (synchronous && (fate == '.' || fate == 'P')) { /* it can be read before it is on the disk */
    if (syscall(SYS_pwrite64, fd, data, size, at) != (long)size) abort();
    record(WRITE, path, at, data, size);
  }
  fate = after_pauses(fate, WRITE, path, at, size);
  if (fate == 'F' || fate == 'E') return fail(fate);
  if (fate == 'S') size = size >= 8192 ? size / 8192 * 4096 : (size + 1) / 2;
  long written = offset < 0 ? syscall(SYS_write, fd, data, size)
                            : syscall(SYS_pwrite64, fd, data, size, offset);
  if (written > 0) record(synchronous && fate != 'L' ? SYNC_WRITE : WRITE, path, at, data, written);
  if (fate != 'L') return end(written);
  if (synchronous) record(FAILED_FLUSH, path, 0, "", 0);
  return fail(fate);
}

ssize_t write(int fd, const void *data, size_t size) {
  char path[PATH_MAX];
  if (fd == STDOUT_FILENO && root) return note(data, size);
  return watched_fd(fd, path) ? put(fd, path, data, size, -1) : syscall(SYS_write, fd, data, size);
}

ssize_t pwrite(int fd, const void *data, size_t size, off_t offset) {
  char path[PATH_MAX];
  return watched_fd(fd, path) ? put(fd, path, data, size, offset)
                              : syscall(SYS_pwrite64, fd, data, size, offset);
}

ssize_t writev(int fd, const struct iovec *parts, int count) {
  char path[PATH_MAX];
  if (!watched_fd(fd, path)) return syscall(SYS_writev, fd, parts, count);
  size_t size = 0;
  for (int i = 0; i < count; i++) size += parts[i].iov_len;
  char *joined = malloc(size), *at = joined;
  for (int i = 0; i < count; i++) at = mempcpy(at, parts[i].iov_base, parts[i].iov_len);
  ssize_t written = put(fd, path, joined, size, -1);
  int error = errno;
  free(joined);
  errno = error;
  return written;
}

/* The simulated disk needs no real flush. It takes a moment, in which other threads go on. */
int fsync(int fd) {
  char path[PATH_MAX];
  if (!watched_fd(fd, path)) return syscall(SYS_fsync, fd);
  usleep(300);
  char fate = begin(FLUSH, path, 0, 0);
  record(fate == '.' ? FLUSH : FAILED_FLUSH, path, 0, "", 0);
  return fate == '.' ? end(0) : fail(fate);
}

int ftruncate(int fd, off_t length) {
  char path[PATH_MAX];
  if (!watched_fd(fd, path)) return syscall(SYS_ftruncate, fd, length);
  char fate = begin(TRUNCATE, path, 0, 0);
  if (fate != '.') return fail(fate);
  return recorded(syscall(SYS_ftruncate, fd, length), TRUNCATE, path, length, "");
}

int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
  va_end(rest);
  int creates = watched(path) && (flags & O_CREAT) && access(path, F_OK);
  if (!creates && !(watched(path) && (flags & O_TRUNC)))
    return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
  enum kind kind = creates ? CREATE : TRUNCATE;
  char fate = begin(kind, path, 0, 0);
  if (fate != '.') return fail(fate);
  return recorded(syscall(SYS_openat, AT_FDCWD, path, flags, mode), kind, path, 0, "");
}

int mkdir(const char *path, mode_t mode) {
  if (!watched(path) || !access(path, F_OK)) return syscall(SYS_mkdirat, AT_FDCWD, path, mode);
  char fate = begin(MKDIR, path, 0, 0);
  if (fate != '.') return fail(fate);
  return recorded(syscall(SYS_mkdirat, AT_FDCWD, path, mode), MKDIR, path, 0, "");
}

int rename(const char *from, const char *to) {
  if (!watched(from)) return renameat(AT_FDCWD, from, AT_FDCWD, to);
  char fate = begin(RENAME, from, 0, 0);
  if (fate != '.') return fail(fate);
  return recorded(renameat(AT_FDCWD, from, AT_FDCWD, to), RENAME, from, 0, to);
}

static int erase(const char *path, int flags) {
  if (!watched(path)) return unlinkat(AT_FDCWD, path, flags);
  char fate = begin(REMOVE, path, 0, 0);
  if (fate != '.') return fail(fate);
  return recorded(unlinkat(AT_FDCWD, path, flags), REMOVE, path, 0, "");
}

int unlink(const char *path) { return erase(path, 0); }

int rmdir(const char *path) { return erase(path, AT_REMOVEDIR); }

int remove(const char *path) {
  struct stat file;
  return erase(path, !lstat(path, &file) && S_ISDIR(file.st_mode) ? AT_REMOVEDIR : 0);
}

int fdatasync(int fd) __attribute__((alias("fsync")));
int open64(const char *path, int flags, ...) __attribute__((alias("open")));
int ftruncate64(int fd, off_t length) __attribute__((alias("ftruncate")));
ssize_t pwrite64(int fd, const void *data, size_t size, off_t at) __attribute__((alias("pwrite")));
