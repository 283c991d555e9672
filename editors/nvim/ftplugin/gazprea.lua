require('surmise.filetype').set_options({
  commentstring = '// %s',
  comments = 's1:/*,mb:*,ex:*/,://',
})
