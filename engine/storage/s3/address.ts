import { InputError } from "../../errors.js";

export interface S3Address {
  readonly Bucket: string;
  readonly Key: string;
}

/** A key is taken as it is written, as the AWS command line takes it: `%20` is not a space. */
export function addressOf(location: string): S3Address {
  const match = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/is.exec(location);
  if (match) return { Bucket: match[1], Key: match.at(2) ?? "" };
  // What stands before an @, or in a query, may be a secret.
  const shown = location.replace(/\/\/.*@/s, "//").replace(/\?.*/s, "");
  throw new InputError(
    /^s3:/i.test(location)
      ? `${shown} is not of the form s3://bucket/key. Credentials and endpoints go in the environment.`
      : `${shown} is a URL, but not an s3:// one. Give a path or s3://bucket/key.`,
  );
}
