/* ---- Indexing and compressing ---- */
