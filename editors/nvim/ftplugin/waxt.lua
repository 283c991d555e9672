require('surmise.filetype').set_options({
  commentstring = ';; %s',
  comments = ':;;',
  iskeyword = '33-39,42-58,60-90,92,94-122,124,126,192-255',
  lisp = true,
  lispwords = 'func,if,let',
})
