// The linter's rules for JavaScript. The screen's page runs in a browser, and the rest in Node.js.
const js = require('@eslint/js');
const globals = require('globals');

const PAGE = 'clients/screen/page/*.js';

module.exports = [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'max-len': ['error', 100],
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': ['error', { property: 'innerHTML', message: 'Names are text.' }],
    },
  },
  { files: [PAGE], languageOptions: { globals: globals.browser } },
  { ignores: [PAGE], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
];
