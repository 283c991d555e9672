(* Counts the words of a text, and keeps the counts in a search tree. *)
type 'a tree =
  | Leaf
  | Node of 'a tree * 'a * 'a tree

let rec update key change tree =
  match tree with
  | Leaf -> Node (Leaf, (key, change None), Leaf)
  | Node (left, (own, value), right) ->
    if key < own then Node (update key change left, (own, value), right)
    else if key > own then Node (left, (own, value), update key change right)
    else Node (left, (own, change (Some value)), right)

let rec fold step tree result =
  match tree with
  | Leaf -> result
  | Node (left, entry, right) -> fold step left (step entry (fold step right result))

let words text =
  String.split_on_char ' ' (String.lowercase_ascii text)
  |> List.filter (fun word -> word <> "")

let one_more = function
  | None -> 1
  | Some count -> count + 1

let tally text =
  let add tree word = update word one_more tree in
  fold List.cons (List.fold_left add Leaf (words text)) []

let commonest ?(limit = 3) counts =
  let by_count (_, a) (_, b) = compare b a in
  List.filteri (fun rank _ -> rank < limit) (List.stable_sort by_count counts)

let () =
  let counts = tally "the more the merrier and the fewer the better" in
  List.iter (fun (word, count) -> Printf.printf "%-8s %d\n" word count) (commonest counts)
