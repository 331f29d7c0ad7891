import { StodecError } from "../../../model/errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "part of the path is a file, not a folder. Check the path",
  EEXIST: "a file is in the way. Choose another path",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied. Check who may use the file and its folder",
  EPERM: "permission is denied. Check who may use the file, and that no other program holds it open",
  EBUSY: "another program holds it open. Close it there",
  EROFS: "the file system is read-only. Choose another path",
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "the disk quota is used up. Free some space",
  ELOOP: "its symbolic links form a loop. Check the links",
  ENAMETOOLONG: "the name is too long. Check the path",
  ERR_INVALID_ARG_VALUE: "it is not a valid path. Check the path",
  Z_BUF_ERROR: "the gzip data is cut short. Copy or compress the file again",
  Z_DATA_ERROR: "the gzip data is damaged. Copy or compress the file again",
};

/** Turns a failure of the file system into a message for the user. Any other error passes through. */
export function fileFault(error: unknown, verb: "read" | "write", path: string): unknown {
  const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
  const cause = CAUSES[code ?? ""] ?? (syscall ? message : undefined);
  return cause ? new StodecError(`cannot ${verb} it: ${cause}.`, { file: path }) : error;
}
