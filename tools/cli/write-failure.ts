import { UserError } from '../../host/user-error.ts';

/** Runs something that writes into a folder the user named, and words the system's refusal. */
export function writingTo<Result>(folder: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw new UserError(
      `cannot write into ${folder} (${code}); name a folder that you may write to`,
    );
  }
}
