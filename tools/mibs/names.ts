export * from '../catalogue/mib-names.ts';
