export * from '../input/problems.ts';
