syntax match Title /^\(Why\|Steps\)$/
syntax match Type /\%1l\( has type \)\@<=.*/
syntax match Identifier /\(`\+\).\{-1,}\1`\@!/
syntax match Number /^ \+\d\+\.\ze /

let b:current_syntax = 'surmise-explanation'
