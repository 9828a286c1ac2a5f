import { Text } from 'react-native'

export const Badge = ({ count }) => <Text>{count} items</Text>
