/* lwIP's defaults serve. */
