import js from '@eslint/js'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

const forbidImports = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
})

export default defineConfig(
  globalIgnores(['dist', '.lab', 'coverage']),
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'] } },
  {
    files: ['{src,lab,scripts,examples}/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  forbidImports(
    ['src/commands/**'],
    ['@actions/*', '**/github/*', '**/terminal/*', '**/tekton/*'],
    'A command reaches its host through the Host interface.',
  ),
  forbidImports(
    ['src/{dvc,git,image,report,runtime,swarm}/**'],
    ['@actions/*', '**/github/*', '**/terminal/*', '**/tekton/*', '**/commands/*', '**/settings/*'],
    'Imports point one way: hosts, then commands, then subjects.',
  ),
)
