// Written by `npm run build:core`, from host/abi and tools/catalogue.
export * from '../build/generated/abi';
export * from '../build/generated/catalogue';
