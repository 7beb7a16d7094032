/** One input file, as it was when it was listed. */
export interface DataFile {
  /** An absolute path or an `s3://` URL. */
  readonly location: string;
  readonly bytes: number;
  /** Changes whenever the content may have, without reading it. */
  readonly fingerprint: string;
}
