format: 1
id: broken
version: 1.0.0
title: Broken
steps:
	y: {title: Y, formula: 1}
