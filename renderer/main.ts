import '@fontsource/inter/latin-400.css';
import '@fontsource/inter/latin-600.css';
import { mount } from 'svelte';
import App from './App.svelte';
import './theme.css';

mount(App, { target: document.body });
