require('surmise.filetype').set_options({
  commentstring = '// %s',
  comments = '://',
})
