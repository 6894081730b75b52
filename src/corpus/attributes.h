/* The members of columns, structures and alignments, which cwbc.h keeps hidden. Each starts with
 * its Stored and owns nothing else, so that attribute_close() serves all three. */
#ifndef CWBC_CORPUS_ATTRIBUTES_H
#define CWBC_CORPUS_ATTRIBUTES_H

#include "base/cpu.h"
#include "corpus/corpus.h"
#include "corpus/stored.h"
#include "format/huffman.h"

struct CwbcColumn {
  Stored stored;
  Lexicon lexicon;
  uint32_t tokens;
  Kernels kernels;
  bool is_compressed; /* the tokens are read through `huffman` */
  HuffmanDecoder huffman;
};

struct CwbcStructure {
  Stored stored;
  uint32_t regions;
};

struct CwbcAlignment {
  Stored stored;
  uint32_t beads;
};

#endif
