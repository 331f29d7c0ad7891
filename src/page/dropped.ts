// The files of a drop, which may be a folder.

async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: File[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    for (const each of batch) if (each.isFile) found.push(...(await filesIn(each)));
  }
}

/** A folder gives the files that lie directly in it. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<File[]> {
  const plain = [...files];
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return plain;
  // A browser may refuse to list a folder for a page from file://. Reading it as a file then says what is wrong.
  return Promise.all(entries.map(filesIn)).then(
    (lists) => lists.flat(),
    () => plain,
  );
}
