/** An open regular file. It is read by position, so it can be read twice, and its owner closes it. */
export interface InputFile {
  name: string;
  fd: number;
}
