import MarkdownIt from 'markdown-it'
import assert from 'node:assert/strict'
import { chromium } from 'playwright-core'
import { tool } from '../layout.ts'

const asset = (path: string) => ({ path: tool('browser/node_modules', path) })

const style = `
  body { margin: 0; padding: 8px; width: 1280px; }
  .markdown-body { font-size: 14px; padding: 16px; border: 1px solid #d1d9e0; border-radius: 6px; }
  .markdown-body { columns: 2; gap: 32px; }
  .markdown-body details { break-before: column; }
  .markdown-body details svg { display: block; max-width: 560px; }`

const drawCharts = `(async () => {
  mermaid.initialize({ startOnLoad: false, securityLevel: 'strict' })
  for (const [index, code] of [...document.querySelectorAll('.language-mermaid')].entries()) {
    code.parentElement.outerHTML = (await mermaid.render('chart' + index, code.textContent)).svg
  }
})()`

/** Shows Markdown with GitHub's styles, and beside it the folded part with its charts drawn. */
export async function photograph(markdown: string, path: string): Promise<void> {
  const browser = await chromium.launch({
    executablePath: '/usr/bin/chromium',
    args: ['--disable-gpu', '--disable-background-networking'],
  })
  try {
    const page = await browser.newPage({ deviceScaleFactor: 1.5 })
    const html = new MarkdownIt({ html: true }).render(markdown)
    await page.setContent(`<!doctype html><article class="markdown-body">${html}</article>`)
    await page.addStyleTag(asset('github-markdown-css/github-markdown-light.css'))
    await page.addStyleTag({ content: style })
    await page.addScriptTag(asset('mermaid/dist/mermaid.min.js'))
    await page.evaluate(drawCharts)
    assert.equal(await page.locator('svg').count(), markdown.split('```mermaid').length - 1)
    await page.locator('summary').last().click()
    await page.locator('body').screenshot({ path })
  } finally {
    await browser.close()
  }
}
