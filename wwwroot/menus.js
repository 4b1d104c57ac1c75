// A menu made of <details> closes on a choice, a click elsewhere, or Escape.
(() => {
  const open = () => document.querySelectorAll('details.menu-button[open]');
  document.addEventListener('click', event => open().forEach(menu => {
    if (!menu.querySelector('summary').contains(event.target)) setTimeout(() => { menu.open = false; });
  }));
  document.addEventListener('keydown', event => event.key === 'Escape' && open().forEach(menu => {
    menu.open = false;
    menu.querySelector('summary').focus();
  }));
})();
