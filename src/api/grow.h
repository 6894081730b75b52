/* ---- Annotating and growing a corpus ---- */
