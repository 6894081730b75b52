/* Who may use a file: what a new file inherits from the one that it replaces. */
#ifndef CWBC_COMMIT_ACCESS_H
#define CWBC_COMMIT_ACCESS_H

#include <sys/stat.h>

#include "base/context.h"

/* In each member -1 leaves what the system gives a new file. */
typedef struct {
  int32_t mode;
  int64_t owner;
  int64_t group;
  bool group_required; /* the user asked for it */
  GBytes *acl;         /* or NULL */
} Access;

#define ACCESS_DEFAULT ((Access){.mode = -1, .owner = -1, .group = -1})

void access_clear(Access *access);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Access, access_clear)

/* Fills in what `access` leaves open from the file at `path`, if there is one. Fails if that is
 * something that this process could not, or should not, replace. */
CHECKED bool access_inherit(Access *access, const char *path, GError **error);
/* The mode with which to create the file. It gives nobody more than `access` will, whatever the
 * file's group, and is as near to it as that allows, in case it cannot be changed later. */
uint32_t access_first_mode(const Access *access);

/* What some files could not be given. Start from {0}. */
typedef struct {
  bool foreign_group; /* the user is not in it */
  bool group, owner, acl;
  bool too_open, too_closed;
} AccessLosses;

/* What the user or the file system cannot do is added to `lost`, and is no error. The exception is
 * a required group that the user is not in. */
CHECKED bool access_apply(const Access *access, int fd, const char *path, AccessLosses *lost,
                          GError **error);
void access_warn(CwbcContext *context, const char *folder, const AccessLosses *lost);

/* Opens one of our own files to all who may use its folder, so that they can clear up after us. */
void access_open_to_folder(int fd, const char *folder);

/* To be asked early, since a refusal in the middle of a commit would leave files missing. */
CHECKED bool check_replaceable(const char *path, const struct stat *file, GError **error);
/* Whether the sticky bit, if `folder` has it, lets `user` remove `file`. */
bool may_remove(uid_t user, const struct stat *folder, const struct stat *file);

#endif
