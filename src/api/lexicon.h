/* ---- The lexicon ---- */
