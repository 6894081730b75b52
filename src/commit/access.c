/* Copies the mode, owner, group and access list of a replaced file to the new one. */
#include "commit/access.h"

#include <errno.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "io/file.h"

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

/* The mode in which the group and all others have only the rights that both have in `mode`. */
static mode_t common_rights(mode_t mode) {
  const mode_t common = mode & mode >> 3 & S_IRWXO;
  return (mode & S_IRWXU) | common << 3 | common;
}

uint32_t access_first_mode(const Access *access) {
  if (access->mode < 0) return DEFFILEMODE;
  return S_IRUSR | S_IWUSR | (access->acl ? 0 : common_rights((mode_t)access->mode));
}

/* To be called when a change has failed. A refusal is noted in `lost`, and the rest are errors. */
static bool put_up_with(bool *lost, const char *change, const char *path, GError **error) {
  *lost = true;
  return is_refusal(errno) || fail_system(error, errno, change, path);
}

static bool set_group(const Access *access, int fd, const char *path, AccessLosses *lost,
                      GError **error) {
  const gid_t group = (gid_t)access->group;
  const bool is_member = group == getegid() || group_member(group);
  if (fchown(fd, (uid_t)-1, group) == 0) return true;
  const bool is_foreign = !is_member && (errno == EPERM || errno == EINVAL);
  if (is_foreign && access->group_required) {
    return fail_system(error, errno, "change the group", path);
  }
  return put_up_with(is_foreign ? &lost->foreign_group : &lost->group, "change the group", path,
                     error);
}

static bool set_rights(const Access *access, int fd, const char *path, AccessLosses *lost,
                       GError **error) {
  mode_t mode = (mode_t)access->mode;
  if (access->acl) {
    size_t size = 0;
    const void *acl = g_bytes_get_data(access->acl, &size);
    if (fsetxattr(fd, ACL_ATTRIBUTE, acl, size, 0) != 0) {
      if (!put_up_with(&lost->acl, "set the access list", path, error)) return false;
      mode = common_rights(mode); /* the list's mask must not become the group's rights */
    }
  }
  struct stat now;
  if (fstat(fd, &now) != 0) return fail_system(error, errno, "examine", path);
  if (mode == (now.st_mode & ALLPERMS)) return true;
  if (fchmod(fd, mode) != 0 && !is_refusal(errno)) {
    return fail_system(error, errno, "set the permissions", path);
  }
  /* Some file systems, such as exFAT, may report success and change nothing. */
  if (fstat(fd, &now) != 0) return fail_system(error, errno, "examine", path);
  if (now.st_mode & ~mode & DEFFILEMODE) lost->too_open = true;
  if (mode & ~now.st_mode & DEFFILEMODE) lost->too_closed = true;
  return true;
}

bool access_apply(const Access *access, int fd, const char *path, AccessLosses *lost,
                  GError **error) {
  if (access->mode < 0 && access->group < 0) return true;
  struct stat now;
  if (fstat(fd, &now) != 0) return fail_system(error, errno, "examine", path);
  const bool has_group = access->group < 0 || access->group == now.st_gid;
  const bool has_owner = access->owner < 0 || access->owner == now.st_uid;
  return (has_group || set_group(access, fd, path, lost, error)) &&
         (access->mode < 0 || set_rights(access, fd, path, lost, error)) &&
         (has_owner || fchown(fd, (uid_t)access->owner, (gid_t)-1) == 0 ||
          put_up_with(&lost->owner, "change the owner", path, error));
}

void access_warn(CwbcContext *context, const char *folder, const AccessLosses *lost) {
  if (lost->foreign_group) {
    context_warn(context,
                 "%s: the new files do not have the group of the old ones, as you are not in it",
                 folder);
  }
  const struct {
    bool happened;
    const char *outcome, *what;
  } losses[] = {
      {lost->group, "do not have the intended group", "it"},
      {lost->owner, "do not have the owner of the old ones", "it"},
      {lost->acl, "do not have the access list of the old ones", "it"},
      {lost->too_open, "give more access than they should", "their permissions"},
      {lost->too_closed, "give less access than they should", "their permissions"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(losses); i++) {
    if (!losses[i].happened) continue;
    context_warn(context,
                 "%s: the new files %s, as the file system did not set %s\nIf that matters, change "
                 "the options of the mount, or keep the corpus elsewhere.",
                 folder, losses[i].outcome, losses[i].what);
  }
}

void access_open_to_folder(int fd, const char *folder) {
  struct stat status;
  if (stat(folder, &status) != 0) return;
  const Access access = {.mode = (int32_t)((status.st_mode & DEFFILEMODE) | S_IRUSR | S_IWUSR),
                         .owner = geteuid() == 0 ? (int64_t)status.st_uid : -1,
                         .group = status.st_gid};
  AccessLosses lost = {0};
  /* If this fails, clearing up is left to the same user or to root. */
  G_GNUC_UNUSED const bool shared = access_apply(&access, fd, folder, &lost, NULL);
}
