// What writing a value may return in place of its end. Only a value that the host supplies can.
export const ABSENT: usize = 0;
export const FAILED: usize = 1;
