const shared = {
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['ts-jest', { useESM: true }] },
  roots: ['<rootDir>/__tests__', '<rootDir>/src'],
}

export default {
  testTimeout: 300_000,
  // The end-to-end tests share one lab, and spend much of their time waiting for it.
  maxWorkers: 2,
  projects: [
    {
      ...shared,
      displayName: 'portable',
      testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
      testPathIgnorePatterns: ['/e2e/'],
    },
    {
      ...shared,
      displayName: 'e2e',
      testMatch: [
        `<rootDir>/__tests__/e2e/**/*.${process.env.LAB_MATRIX ? '{test,matrix}' : 'test'}.ts`,
      ],
    },
  ],
}
