/* Copies the mode, owner, group and access list of a replaced file to the new one. */
#include "commit/access.h"

#include <errno.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char ACL_ATTRIBUTE[] = "system.posix_acl_access";

void access_clear(Access *access) { g_clear_pointer(&access->acl, g_bytes_unref); }

bool may_remove(uid_t user, const struct stat *folder, const struct stat *file) {
  return !(folder->st_mode & S_ISVTX) || user == 0 || user == file->st_uid ||
         user == folder->st_uid;
}

bool check_replaceable(const char *path, const struct stat *file, GError **error) {
  if (S_ISDIR(file->st_mode)) return fail_system(error, EISDIR, "replace", path);
  if (file->st_uid == geteuid()) return true;
  g_autofree char *parent = g_path_get_dirname(path);
  struct stat folder;
  if (stat(parent, &folder) != 0) return fail_system(error, errno, "examine", parent);
  return may_remove(geteuid(), &folder, file) || fail_system(error, EPERM, "replace", path);
}

/* With an ACL the group's mode bits are only a mask, so the mode alone would give too much. */
static GBytes *read_acl(const char *path) {
  const ssize_t size = getxattr(path, ACL_ATTRIBUTE, NULL, 0);
  if (size <= 0) return NULL;
  g_autofree void *acl = g_malloc((size_t)size);
  if (getxattr(path, ACL_ATTRIBUTE, acl, (size_t)size) != size) return NULL;
  return g_bytes_new(acl, (size_t)size);
}

bool access_inherit(Access *access, const char *path, GError **error) {
  struct stat file;
  if (lstat(path, &file) != 0) return errno == ENOENT || fail_system(error, errno, "examine", path);
  if (!check_replaceable(path, &file, error)) return false;
  if ((S_ISLNK(file.st_mode) && stat(path, &file) != 0) || !S_ISREG(file.st_mode)) return true;
  if (access->mode < 0) {
    access->mode = (int32_t)(file.st_mode & ACCESSPERMS);
    access->acl = read_acl(path);
  }
  if (access->group < 0) access->group = file.st_gid;
  /* Only root can give a file away. */
  if (geteuid() == 0) access->owner = file.st_uid;
  return true;
}

/* The user has no right to it, or the file system has no such thing. */
static bool is_refusal(int number) {
  return number == EPERM || number == EINVAL || number == ENOTSUP || number == ENOSYS;
}

bool access_apply(const Access *access, int fd, const char *path, bool *group_lost,
                  GError **error) {
  if (access->mode < 0 && access->group < 0) return true;
  struct stat now;
  if (fstat(fd, &now) != 0) return fail_system(error, errno, "examine", path);
  if (access->group >= 0 && access->group != now.st_gid &&
      fchown(fd, (uid_t)-1, (gid_t)access->group) != 0) {
    if (access->group_required || !is_refusal(errno)) {
      return fail_system(error, errno, "change the group", path);
    }
    *group_lost = true;
  }
  if (access->acl) {
    size_t size = 0;
    const void *acl = g_bytes_get_data(access->acl, &size);
    if (fsetxattr(fd, ACL_ATTRIBUTE, acl, size, 0) != 0 && !is_refusal(errno)) {
      return fail_system(error, errno, "set the access list", path);
    }
  }
  if (access->mode >= 0 && (mode_t)access->mode != (now.st_mode & ALLPERMS) &&
      fchmod(fd, (mode_t)access->mode) != 0 && !is_refusal(errno)) {
    return fail_system(error, errno, "set the permissions", path);
  }
  if (access->owner >= 0 && access->owner != now.st_uid &&
      fchown(fd, (uid_t)access->owner, (gid_t)-1) != 0 && !is_refusal(errno)) {
    return fail_system(error, errno, "change the owner", path);
  }
  return true;
}

void access_open_to_folder(int fd, const char *folder) {
  struct stat status;
  if (stat(folder, &status) != 0) return;
  const Access access = {.mode = (int32_t)((status.st_mode & DEFFILEMODE) | S_IRUSR | S_IWUSR),
                         .owner = geteuid() == 0 ? (int64_t)status.st_uid : -1,
                         .group = status.st_gid};
  bool group_lost = false;
  /* If this fails, clearing up is left to the same user or to root. */
  G_GNUC_UNUSED const bool shared = access_apply(&access, fd, folder, &group_lost, NULL);
}
