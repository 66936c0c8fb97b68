export const enum Version {
  v1 = 0,
  v2c = 1,
  v3 = 3,
}

export const enum Status {
  noError,
  tooBig,
  noSuchName,
  badValue,
  readOnly,
  genErr,
  noAccess,
  wrongType,
  wrongLength,
  wrongEncoding,
  wrongValue,
  noCreation,
  inconsistentValue,
  resourceUnavailable,
  commitFailed,
  undoFailed,
  authorizationError,
  notWritable,
  inconsistentName,
}

/** RFC 3584, section 4.4. */
export function statusInV1(status: Status): Status {
  switch (status) {
    case Status.wrongValue:
    case Status.wrongEncoding:
    case Status.wrongType:
    case Status.wrongLength:
    case Status.inconsistentValue:
      return Status.badValue;
    case Status.noAccess:
    case Status.notWritable:
    case Status.noCreation:
    case Status.inconsistentName:
    case Status.authorizationError:
      return Status.noSuchName;
    case Status.resourceUnavailable:
    case Status.commitFailed:
    case Status.undoFailed:
      return Status.genErr;
    default:
      return status;
  }
}
