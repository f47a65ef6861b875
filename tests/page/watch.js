// Runs before a page's own scripts. Once they have finished, it leaves their errors and the value
// of probe() in a comment, which browser.cc reads.
/* global probe */

{
  const errors = [];
  addEventListener('error', event => errors.push(event.message || 'a resource failed'), true);
  addEventListener('securitypolicyviolation', event => errors.push(`loads ${event.blockedURI}`));
  addEventListener('pageshow', () => {
    let value = null;
    try {
      value = probe();
    } catch (error) {
      errors.push(error.stack);
    }
    for (const element of document.querySelectorAll('[src], [href]:not(a)')) {
      errors.push(`a ${element.tagName} refers to another file`);
    }
    const found = JSON.stringify({errors, value}).replace(/</g, '\\u003c');
    document.body.append(document.createComment(`found ${found}`));
  });
}
