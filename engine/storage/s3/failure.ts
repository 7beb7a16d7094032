import { hasErrorCode, InputError, messageOf, WorkError } from "../../errors.js";

const ENDPOINT = "AWS_ENDPOINT_URL or the profile's endpoint_url";

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

/** The SDK's own error is not kept as the cause, because it can hold the access key's id. */
export function explain(error: unknown, location: string, action: string): InputError | WorkError {
  if (error instanceof InputError || error instanceof WorkError) return error;
  const name = error instanceof Error ? error.name : "";
  const status = statusOf(error);
  const start = `${location} cannot be ${action}`;
  if (name === "CredentialsProviderError") {
    return new InputError(
      `${start}: no usable AWS credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.`,
    );
  }
  if (name === "NoSuchBucket") {
    return new InputError(`${start}: there is no such bucket. Check its name, and ${ENDPOINT}.`);
  }
  if (status === 400 || status === 401 || status === 403) {
    const code = /^(Unknown|\d+$)/.test(name) ? "" : ` ${name}`;
    return new InputError(
      `${start}: the store refused (${status}${code}). Check the credentials, their permissions and AWS_REGION.`,
    );
  }
  const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
  const fix = hasErrorCode(error, "ENOSPC", "EACCES", "EROFS", "ENOTDIR")
    ? "Set TOUCHSTONE_CACHE_DIR to a folder that has room and that you can write to"
    : `Check the network and ${ENDPOINT}, and run it again`;
  return new WorkError(`${start} (${cause}). ${fix}.`);
}

export function changedError(location: string): WorkError {
  return new WorkError(`${location} was changed or removed after it was listed. Run it again.`);
}
