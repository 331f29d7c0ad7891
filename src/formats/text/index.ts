// The only module that opens files.
export { basename, dirname, isAbsolute, isSameFile, join, kindOfPath, listFolder, resolve } from "./paths.js";
export { LARGEST_FILE, readLine, readPieces, readText } from "./text.js";
export { type Content, checkWritable, makeFolder, writeTogether, writeWhole } from "./write.js";
