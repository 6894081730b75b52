/* Stored corpora in a row, and the attributes that one build over all their inputs would have. */
#ifndef CWBC_WRITE_LAYOUT_H
#define CWBC_WRITE_LAYOUT_H

#include "write/cuts.h"
#include "write/volume.h"

/* A structural attribute of the whole. */
typedef struct {
  char *name;
  const Family *family;
  const Field *field;
  uint32_t level;
} Member;

static inline bool member_has_values(const Member *member) {
  return member->field->name || member->family->valued;
}

typedef struct {
  Volume *volumes;
  size_t count;
  uint64_t tokens;
  GPtrArray *columns;  /* of RegistryAttribute: those of the first volume */
  GPtrArray *families; /* in order of first appearance */
  GArray *members;     /* of Member, in the order of the registry */
} Layout;

/* Refuses volumes that do not fit together. `entries` and `labels` must outlive the result. */
CHECKED Layout *layout_new(const RegistryEntry *const *entries, const char *const *labels,
                           size_t count, GError **error);
void layout_free(Layout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layout, layout_free)

/* Finds the size of each volume. Until then positions have no meaning. */
CHECKED bool layout_measure(Layout *layout, GError **error);

/* The part of `stretch` that lies in the volume, in the volume's positions; false if none does. */
bool volume_overlap(const Volume *volume, Stretch stretch, CwbcRange *range);

/* Warns where the result may differ from that of one build, or loses something. */
CHECKED bool layout_warn(CwbcContext *context, const Layout *layout, GError **error);

/* The declaration that belongs before the member in the registry, or NULL. */
char *member_declaration(const Member *member);

#endif
