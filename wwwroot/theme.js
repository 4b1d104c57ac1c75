// Marks the page light or dark before it is drawn: as the user last chose, or else as their system is.
(() => {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const root = document.documentElement;
  const stored = () => { try { return localStorage.getItem('theme'); } catch { return null; } };
  const follow = () => { root.dataset.theme = stored() ?? (system.matches ? 'dark' : 'light'); };
  follow();
  system.addEventListener('change', follow);
  document.addEventListener('click', event => {
    if (!event.target.closest?.('.theme-switch')) return;
    root.dataset.theme = root.dataset.theme === 'dark' ? 'light' : 'dark';
    try { localStorage.setItem('theme', root.dataset.theme); } catch { /* The choice then lasts for this page. */ }
  });
})();
