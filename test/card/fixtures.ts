import type { Preview } from '../../src/types.js';

export const imageInfo = (width: number | null, height: number | null, type = 'image/png') => ({
  width,
  height,
  type,
  alt: null,
});

export const article = (origin = 'https://notes.example'): Partial<Preview> => ({
  url: `${origin}/asked`,
  finalUrl: `${origin}/final`,
  domain: 'www.notes.example',
  siteName: 'Coastal Notes',
  title: 'Reading the lights',
  description: 'Every lighthouse keeps its own rhythm.',
  authors: ['Navigation Desk'],
  published: '2026-03-14T23:30:00-08:00',
  image: `${origin}/cover.png`,
  imageInfo: imageInfo(1200, 630),
  favicon: `${origin}/icon.png`,
});
