/* ---- Describing, checking and comparing ---- */
