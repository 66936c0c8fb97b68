export * from '../catalogue/oid.ts';
