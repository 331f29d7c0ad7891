export { type Content, disk, writeWhole } from "./files.js";
export { LARGEST_FILE, readLine, readPieces, readText } from "./text.js";
