import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  { files: ['web/*.js'], languageOptions: { globals: { ...globals.browser, Chart: 'readonly' } } },
  { files: ['tests/**/*.js'], languageOptions: { globals: globals.node } },
  {
    rules: {
      'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(
        (property) => ({ property, message: 'Names must stay text.' }))],
    },
  },
];
