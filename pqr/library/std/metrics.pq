-- The usual cost models. `replay --source` compares their weights, so a released one never changes.
-- Each has a depth too: `depth(toffolis)`, `depth(twoQubit)`.

-- A controlled swap is one Toffoli between two CNOTs.
metric toffolis = Toffoli + CSwap

-- Gates on exactly two qubits, as they are written.
metric twoQubit = CNot + CZ + Swap + CR + CRinv + CPhase

metric rotations = R + Rinv + Phase + RX + RY + CR + CRinv + CPhase

-- T gates. A Toffoli takes 7 as a unitary, and 4 with an ancilla and a measurement (Jones, 2013).
metric t7 = T + Tdg + 7*Toffoli + 7*CSwap
metric t4 = T + Tdg + 4*Toffoli + 4*CSwap
