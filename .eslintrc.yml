# Debian 12 has ESLint 6, whose parser ends at this version of the language.
root: true
extends: eslint:recommended
parserOptions: {ecmaVersion: 2019}
env: {browser: true, es6: true}
rules:
  eqeqeq: error
  indent: [error, 2]
  max-len: [error, 100]
  no-eval: error
  no-shadow: error
  no-var: error
  prefer-const: error
  quotes: [error, single, avoid-escape]
  semi: error
  # Names from users' files must never be parsed as markup.
  no-restricted-properties:
    - error
    - property: innerHTML
    - property: outerHTML
    - property: insertAdjacentHTML
