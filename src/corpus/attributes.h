/* The members of columns, structures and alignments, which cwbc.h keeps hidden. */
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
  HuffmanDecoder *huffman; /* NULL unless the tokens are compressed */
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
