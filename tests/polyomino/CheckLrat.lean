/- Runs the formally verified LRAT checker of Lean's library: lean --run CheckLrat.lean FORMULA PROOF -/
import Std.Tactic.BVDecide.LRAT

open Std.Tactic.BVDecide

def clause (line : String) : List (Nat × Bool) :=
  (line.splitOn " ").filterMap fun word =>
    let literal := word.toInt!
    if literal == 0 then none else some (literal.natAbs - 1, literal > 0)

def main (files : List String) : IO Unit := do
  let lines ← IO.FS.lines files[0]!
  let formula := (lines.toList.drop 1).foldl (fun cnf line => Std.Sat.CNF.add (clause line) cnf) .empty
  let proof ← LRAT.loadLRATProof files[1]!
  IO.println (if LRAT.check proof formula then "verified" else "rejected")
